const assert = require("node:assert/strict");
const { randomBytes } = require("node:crypto");
const { readdirSync, readFileSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { launch, openPage, screenshot } = require("../support/browser");
const { scratchFolder } = require("../support/checks");
const { request, startNodeRed, stopAll } = require("../support/processes");
const { downloadFrom, goTo, press } = require("../support/study-page");

/** An example, without its serial port. */
const flowOf = (path) => require(path).filter(({ type }) => !type.startsWith("serial"));

describe("many studies on one page", () => {
  let browser;
  before(async () => (browser = await launch()));
  after(() => Promise.all([browser.close(), stopAll()]));
  const shows = (page, name) => page.getByRole("heading", { name, exact: true, level: 1 }).waitFor();

  it("are started, kept apart, exported and imported", async () => {
    const red = await startNodeRed(flowOf("../fixtures/release-1.0-examples/03-recording-station.json"));
    const address = `${red.url}/pulse/study`;
    const act = (action, query = "") =>
      request(`${address}/api/actions${query}`, { method: "POST", body: JSON.stringify({ action }) });
    await act("simulate");
    await act("send");
    const stale = await openPage(browser, `${address}#results`);
    await stale
      .getByText(/its balanced accuracy is/)
      .first()
      .waitFor({ timeout: 120_000 });

    const page = await openPage(browser, `${address}#studies`);
    await page.getByLabel("Name", { exact: true }).fill("Trial 2");
    await press(page, "Start the study");
    await shows(page, "Trial 2");
    await page.getByText('the model is from another study, "study"').waitFor({ timeout: 60_000 });
    await screenshot(page, "studies-verdict");

    await stale.getByText("the study “Trial 2” is open now").waitFor();
    await screenshot(stale, "studies-closed");
    assert.equal((await act("simulate", "?study=study")).status, 409);
    await press(stale, "Show Trial 2");
    await shows(stale, "Trial 2");

    // Large enough to go in several pieces.
    const folder = join(red.userDir, "pulse", "studies", "study");
    writeFileSync(join(folder, "results", "large.bin"), randomBytes(20 * 2 ** 20));
    await goTo(page, "Studies");
    const buffer = await downloadFrom(page, page.getByRole("link", { name: "Export study" }));

    const other = await startNodeRed(flowOf("../../examples/03-recording-station.json"));
    const there = await openPage(browser, `${other.url}/pulse/study#studies`);
    async function importAs(name, bytes) {
      const path = join(scratchFolder(), "study.pulse-study");
      writeFileSync(path, bytes);
      await there.getByLabel("Choose a study's file").setInputFiles(path);
      await there.getByText('There is a study "study" already').waitFor();
      await there.getByLabel("Import it as").fill(name);
      await screenshot(there, "studies-import");
      await press(there, "Import");
    }
    await importAs("Clinic", buffer.subarray(0, -9));
    await there.getByText("damaged or cut short").waitFor();
    await importAs("Clinic", buffer);
    await press(there, "Open Clinic");
    await shows(there, "Clinic");
    const imported = join(other.userDir, "pulse", "studies", "Clinic");
    const names = readdirSync(folder, { recursive: true }).sort();
    assert.deepEqual(readdirSync(imported, { recursive: true }).sort(), names);
    for (const name of names.filter((one) => one.includes(".")))
      assert.ok(readFileSync(join(imported, name)).equals(readFileSync(join(folder, name))), name);
    await goTo(there, "Studies");
    await there.getByText("20 takes").waitFor();
    await there.setViewportSize({ width: 380, height: 760 });
    await screenshot(there, "studies-phone");
    assert.ok(await there.evaluate("document.documentElement.scrollWidth <= innerWidth"));
    assert.deepEqual([...page.problems, ...stale.problems], []);
  });
});
