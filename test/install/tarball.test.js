const assert = require("node:assert/strict");
const { readFileSync, writeFileSync } = require("node:fs");
const { isBuiltin } = require("node:module");
const { join } = require("node:path");
const { dependencies, name } = require("../../package.json");
const { simulate } = require("../../dist/src");
const { launch, openPage } = require("../support/browser");
const { near, scratchFolder } = require("../support/checks");
const { installed, packed, shell, tarball } = require("../support/install");
const { httpChains, ROOT, startNodeRed, stopAll } = require("../support/processes");

/** The name of a package in require(), import(), resolve() or an import statement. */
const LOADING =
  /(?:\b(?:require|import|resolve)\(|^(?:import|export) .* from )"((?:@[\w.-]+\/)?\w[\w.:-]*)[^"]*"/gm;

describe("the tarball", () => {
  afterEach(stopAll);

  it("takes features, a detector and a classifier from another package", async () => {
    const userDir = installed([tarball(), packed(join(ROOT, "test", "fixtures", "extension"))]);
    const start = (chains) =>
      startNodeRed(httpChains(chains), { userDir, red: require.resolve("node-red/red.js") });
    const measure = [
      ["pulse-bandpass"],
      ["pulse-peak-detect", { method: "tallest" }],
      ["pulse-formula", { featureSet: "counting", parameters: "times=10" }],
    ];
    const first = await start({ measure, train: [["pulse-classify", { model: "m" }]] });

    const browser = await launch();
    try {
      const page = await openPage(browser, first.url, { height: 900 });
      await page.waitForFunction('globalThis.RED?.nodes.node("train-2")');
      const edit = (id) => page.evaluate(`RED.editor.edit(RED.nodes.node("${id}"))`);
      const close = async () => {
        await page.click("#node-dialog-ok");
        await page.locator(".pulse-form").waitFor({ state: "detached" });
      };
      for (const [id, offered] of [
        ["measure-3", "tallest"],
        ["measure-4", "counting"],
      ]) {
        await edit(id);
        await page
          .locator("option:checked", { hasText: `${offered} (pulse-extras)` })
          .waitFor({ state: "attached" });
        await close();
      }
      await edit("train-2");
      await page.selectOption("#node-input-classifier", "neighbours");
      assert.equal(await page.getAttribute("#node-input-parameters", "placeholder"), "k=3");
      await page.fill("#node-input-parameters", "k=1");
      await close();
      await page.evaluate('RED.actions.invoke("core:deploy-flows", true)');
      await first.printed(/Started flows.*Started flows/s);
    } finally {
      await browser.close();
    }

    const recordAt = (bpm) => simulate({ seconds: 20, bpm, variability: 0 }).record;
    const rows = [];
    for (const bpm of [50, 54, 58, 62, 88, 92, 96, 100]) {
      const { features } = await first.post("/measure", { payload: recordAt(bpm) });
      near(features.pulse_all_beats, (10 * bpm) / 3, 15);
      rows.push({
        subject: bpm,
        label: bpm < 70 ? "slow" : "fast",
        pulse_all_beats: features.pulse_all_beats,
      });
    }
    const { balancedAccuracy, parameters } = await first.post("/train", { payload: rows });
    assert.deepEqual([balancedAccuracy, parameters], [1, { k: 1 }]);
    await first.stop();

    const judge = ["pulse-classify", { model: "m" }];
    const second = await start({ predict: [...measure, judge] });
    assert.equal((await second.post("/predict", { payload: recordAt(95) })).prediction.label, "fast");
    await second.stop();

    shell(userDir, "npm", "uninstall", "--no-audit", "--no-fund", "pulse-extras");
    const third = await start({ predict: [judge] });
    assert.match(
      (await third.post("/predict", { payload: recordAt(95) })).error,
      /package pulse-extras, which is not installed/,
    );
  });

  it("holds only what users need", () => {
    const files = shell(ROOT, "tar", "-tzf", tarball()).trim().split("\n");
    assert.deepEqual(
      files.filter(
        (file) =>
          !/^package\/(dist\/(src|nodes)\/|resources\/|examples\/|firmware\/|docs\/|(README\.md|LICENSE|package\.json)$)/.test(
            file,
          ),
      ),
      [],
    );
  });

  it("gives a typed library to require and import", () => {
    const folder = installed([tarball(), "@types/node@20"]);
    const use =
      "const bpm: number | null = detectPeaks(simulate({ seconds: 9, variability: 0 }).record).features.pulse_rate_bpm; console.log(bpm);";
    for (const ending of ["cts", "mts"])
      writeFileSync(
        join(folder, `use.${ending}`),
        `import { detectPeaks, simulate } from "${name}";\n${use}\n`,
      );
    shell(
      folder,
      process.execPath,
      require.resolve("typescript/bin/tsc"),
      "--strict",
      "--module",
      "node16",
      "--types",
      "node",
      "use.cts",
      "use.mts",
    );
    for (const ending of ["cjs", "mjs"])
      near(Number(shell(folder, process.execPath, `use.${ending}`)), 72, 0.1);
  });

  it("declares just the packages that its code and its types load", () => {
    const folder = scratchFolder();
    const loaded = shell(folder, "tar", "-xvzf", tarball())
      .split("\n")
      .filter((file) => /^package\/dist\/.*\.(js|d\.ts)$/.test(file))
      .flatMap((file) => [...readFileSync(join(folder, file), "utf8").matchAll(LOADING)])
      .map(([, specifier]) => specifier)
      .filter((specifier) => !isBuiltin(specifier));
    assert.deepEqual([...new Set(loaded)].sort(), Object.keys(dependencies).sort());
  });
});
