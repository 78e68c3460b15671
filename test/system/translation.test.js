const assert = require("node:assert/strict");
const { join } = require("node:path");
const { launch, openPage } = require("../support/browser");
const { scratchFolder } = require("../support/checks");
const { startNodeRed, stopAll } = require("../support/processes");
const { goTo, press } = require("../support/study-page");
const { buildAssets, MADE_UP, packWith } = require("../support/translation");

const FLOWS = [
  { id: "tab", type: "tab", label: "Trial" },
  { id: "study", z: "tab", x: 200, y: 40, type: "pulse-study", study: "trial", wires: [[]] },
  { id: "display", z: "tab", x: 200, y: 100, type: "pulse-display", view: "plot", plot: "roc", wires: [[]] },
];

describe("a partial translation, in the browser", () => {
  let browser, red, page;
  const open = async (path, options) => (page = await openPage(browser, red.url + path, options));
  const language = () => page.locator("html").getAttribute("lang");
  async function viewNames() {
    await page.getByRole("navigation").waitFor();
    return page.getByRole("navigation").getByRole("link").allInnerTexts();
  }

  before(async () => {
    const [pack, userDir] = [packWith(MADE_UP), scratchFolder()];
    const { status, stderr } = buildAssets(pack);
    assert.equal(status, 0, stderr);
    require(join(pack, "dist/scripts/link-pack")).linkPack(userDir);
    red = await startNodeRed(FLOWS, { userDir, red: require.resolve("node-red/red.js") });
    browser = await launch();
  });
  after(() => Promise.all([browser?.close(), stopAll()]));
  afterEach(async () => {
    await page.close();
    assert.deepEqual(page.problems, []);
  });

  it("shows the page in the browser's language, and in English where that has no words", async () => {
    await open("/pulse/trial", { locale: "ru-RU" });
    assert.deepEqual(await viewNames(), ["Record", "Subjects", "Zorks", "Review", "Results", "Studies"]);
    assert.deepEqual([await language(), await page.title()], ["ru", "Zib <trial>"]);

    await goTo(page, "Zorks");
    const start = page.locator("p", { hasText: "Zaffle zub Record one!" });
    assert.equal(await start.getByRole("link", { name: "Zaffle" }).getAttribute("href"), "#takes");

    await press(page, "Add simulated subjects");
    await page.locator("tbody tr").nth(2).waitFor();
    await page.getByText(/^Zip \d+ zork(a|ov)?:$/).waitFor();
    await page.locator("tbody").getByRole("checkbox").first().check();
    await press(page, "Remove");
    await page.getByRole("heading", { name: "Remove 1 take?" }).waitFor();
  });

  it("shows the page in English to a browser whose language it lacks", async () => {
    await open("/pulse/trial", { locale: "ja-JP" });
    assert.deepEqual(await viewNames(), ["Record", "Subjects", "Takes", "Review", "Results", "Studies"]);
    assert.deepEqual([await language(), await page.title()], ["en-US", "trial · Pulse study"]);
  });

  it("says in the browser's language that the page needs JavaScript", async () => {
    await open("/pulse/trial", { locale: "ru", javaScriptEnabled: false });
    assert.equal(await page.locator("body").innerText(), "Zib </script> & zab");
  });

  it("shows a node, its dialog and its help in the same way", async () => {
    await open("", { locale: "ru" });
    await page.locator("#display", { hasText: "display: zplot roc" }).waitFor();
    await page.locator("#red-ui-loading-progress").waitFor({ state: "hidden" });
    await page.locator("#display").dblclick();
    await page.locator(".pulse-form").getByText("Zview").waitFor();
    const labelOf = (setting) => page.locator(`label[for=node-input-${setting}]`).innerText();
    assert.deepEqual([await labelOf("name"), await labelOf("plot")], ["Zname", "Plot"]);
    assert.match(await page.evaluate(() => RED.nodes.getNodeHelp("pulse-ber")), /Zber <h3>Inputs/);
  });
});
