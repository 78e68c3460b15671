// The example of a runner, on the study's page.
const assert = require("node:assert/strict");
const { writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { simulate } = require("../../dist/src");
const { launch, openPage, screenshot } = require("../support/browser");
const { eventually, near, scratchFolder } = require("../support/checks");
const { startNodeRed, stopAll } = require("../support/processes");
const { confirmFiles, featureOn, goTo } = require("../support/study-page");

/** Whether a plot has the band that marks movement. */
const showsMovement = (plot) =>
  plot.locator("canvas").evaluate((canvas) => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    return data.some(
      (red, at) => at % 4 === 0 && red === 0x12 && data[at + 1] === 0x9a && data[at + 2] === 0x9a,
    );
  });

describe("a rate in motion", () => {
  let browser, page;

  before(async () => {
    const { url } = await startNodeRed(require("../../examples/14-rate-in-motion.json"));
    browser = await launch();
    page = await openPage(browser, `${url}/pulse/motion`);
  });
  after(() => Promise.all([browser?.close(), stopAll()]));

  it("Record shows the tracked rate and the movement, and no lane for the accelerometer", async () => {
    await eventually(() => showsMovement(page.locator(".lane .plot")), "movement", 60);
    const rate = page.getByRole("region", { name: "Tracked rate" }).locator("strong");
    near(Number(await rate.innerText()), 110, 4);
    assert.equal(await page.locator(".lane").count(), 1);
    await page.locator(".lane .badge", { hasText: "Moving" }).waitFor();
    await screenshot(page, "motion-record");
  });

  it("Review shows both for a file that is added", async () => {
    const { channels } = simulate({ seconds: 130, rate: 50, bpm: 120, steps: 2, accelerometer: true }).record;
    const rows = channels.pulse.map((_, i) => [
      i / 50,
      ...Object.values(channels).map((x) => x[i].toFixed(4)),
    ]);
    const file = join(scratchFolder(), "run.csv");
    writeFileSync(file, [["time_s", ...Object.keys(channels)], ...rows].join("\n"));
    await goTo(page, "Takes");
    await page.locator("input[type=file]").first().setInputFiles(file);
    await confirmFiles(page);
    await page.locator("tbody tr").first().waitFor();
    await goTo(page, "Review");
    near(await featureOn(page, "tracked_rate_bpm"), 120, 2);
    for (const plot of [".tracked", ".overview"])
      await eventually(() => showsMovement(page.locator(plot)), plot);
    assert.equal(await page.getByRole("combobox", { name: "Channel" }).count(), 0);
    await screenshot(page, "motion-review", { fullPage: true });
    assert.deepEqual(page.problems, []);
  });

  it("Takes gives the tracked rate of a take that has no other, and says so", async () => {
    await goTo(page, "Takes");
    const row = page.locator("tbody tr", { hasText: "tracked rate only" });
    await row.getByRole("cell", { name: /^1(19|2[01])$/ }).waitFor();
    await screenshot(page, "motion-takes");
  });
});
