const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const { writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { name, version } = require("../../package.json");
const { simulate } = require("../../dist/src");
const { launch, openPage } = require("../support/browser");
const { near, scratchFolder } = require("../support/checks");
const { request, httpChains, ROOT, startNodeRed, stopAll } = require("../support/processes");

// npm passes its own settings down through the environment, and they would steer these installs.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([key]) => !/^npm_(package|lifecycle|config_(local_)?prefix)|^INIT_CWD$/.test(key),
  ),
);
const shell = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: "pipe" });

function installed(...packages) {
  const folder = scratchFolder();
  writeFileSync(join(folder, "package.json"), "{}");
  shell(folder, "npm", "install", "--no-audit", "--no-fund", ...packages);
  return folder;
}

const MEASURING = ["source", "notch", "bandpass", "peak-detect", "apg-features", "ber"].map((kind) => [
  `pulse-${kind}`,
]);
const serialText = (options) =>
  `${simulate({ seconds: 10, offset: 512, gains: [200], ...options })
    .record.channels.pulse.map(Math.round)
    .join("\r\n")}\r\n`;

describe("a clean install", () => {
  const tarballs = scratchFolder();
  const SOURCES = {
    tarball: join(tarballs, `nadi-lab-node-red-pulse-${version}.tgz`),
    "git URL": `git+file://${ROOT}`,
  };
  before(() => shell(ROOT, "npm", "pack", "--pack-destination", tarballs));
  afterEach(stopAll);

  it("takes features, a detector and a classifier from another package", async () => {
    shell(join(ROOT, "test", "fixtures", "extension"), "npm", "pack", "--pack-destination", tarballs);
    const userDir = installed(SOURCES.tarball, join(tarballs, "pulse-extras-1.0.0.tgz"));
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
    const files = shell(tarballs, "tar", "-tzf", SOURCES.tarball).trim().split("\n");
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
    const folder = installed(SOURCES.tarball, "@types/node@20");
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

  for (const [nodeRed, node] of [
    ["4.1", "20"],
    ["5", "22"],
  ]) {
    describe(`on Node-RED ${nodeRed} with Node ${node}`, () => {
      let platform;
      before(() => {
        const runtime = join(
          installed(`node-${process.platform}-${process.arch}@${node}`),
          "node_modules",
          `node-${process.platform}-${process.arch}`,
          "bin",
          "node",
        );
        platform = {
          command: [runtime],
          red: join(installed(`node-red@${nodeRed}`), "node_modules", "node-red", "red.js"),
        };
      });

      for (const [kind, source] of Object.entries(SOURCES)) {
        it(`runs the main job from a ${kind}`, async () => {
          const model = ["pulse-classify", { model: "m" }];
          // Twelve rows are few for over a hundred features: at the usual threshold, some pass by chance alone.
          const chains = {
            measure: MEASURING,
            train: [["pulse-fdr-select", { threshold: 3 }], model],
            predict: [...MEASURING, model],
          };
          const red = await startNodeRed(httpChains(chains), { ...platform, userDir: installed(source) });
          assert.match(
            red.output,
            new RegExp(`Node-RED version: v${nodeRed}\\..*Node.js +version: v${node}\\.`, "s"),
          );
          const rows = [];
          for (let seed = 0; seed < 12; seed++) {
            const { features } = await red.post("/measure", {
              topic: `device ${seed}`,
              rate: 250,
              payload: serialText({ seed, tidal: seed % 2 ? 0.8 : 0.3 }),
            });
            near(features.pulse_rate_bpm, 72, 3);
            rows.push({ subject: seed, label: seed % 2 ? "stiff" : "soft", ...features });
          }
          assert.equal((await red.post("/train", { payload: rows })).balancedAccuracy, 1);
          assert.equal(
            (await red.post("/predict", { rate: 250, payload: serialText({ seed: 99, tidal: 0.8 }) }))
              .prediction.label,
            "stiff",
          );
          for (const path of [
            `resources/${name}/editor.js`,
            `icons/${name}/pulse-ber.svg`,
            "pulse/last/measure-2",
          ])
            assert.equal((await request(`${red.url}/${path}`)).status, 200, path);
          assert.doesNotMatch(red.output, /\[error\]|@nadi-lab.*Error/);
        });
      }
    });
  }
});
