// test/fixtures/format-1 was saved by the first release, from simulated signal. Never write it again:
// every later release must open these very files.
const assert = require("node:assert/strict");
const { cpSync, readFileSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { readRecordFile, simulate } = require("../../dist/src");
const { eventually, near, scratchFolder } = require("../support/checks");
const { loadChain, loadFlow, unload } = require("../support/flows");
const { withBeats } = require("../support/signals");

const FIXTURES = join(__dirname, "..", "fixtures", "format-1");

function userFolder(change = (content) => content) {
  const folder = scratchFolder();
  cpSync(FIXTURES, join(folder, "pulse"), { recursive: true });
  for (const file of [
    "datasets/saved.jsonl",
    "models/svm.json",
    "references/saved.json",
    "recordings/saved.csv",
    "recordings/saved.edf",
  ]) {
    const path = join(folder, "pulse", file);
    writeFileSync(path, change(readFileSync(path, "latin1")), "latin1");
  }
  return folder;
}

const subject = (options) => ({ payload: withBeats(simulate({ seconds: 10, seed: 77, ...options }).record) });

describe("files of format version 1", () => {
  afterEach(unload);

  it("a flow with every node runs", async () => {
    const flow = require(join(FIXTURES, "flow.json"));
    const { got, node } = await loadFlow(flow, userFolder());
    node("source").receive({});
    await eventually(() => got.out.length === 4, "a rate, a report, a recording and an evaluation");
    near(got.out.find(({ payload }) => typeof payload === "number").payload, 80, 2);
    assert.deepEqual(got.errors, []);
  });

  it("the recordings open whole", async () => {
    const sawtooth = Array.from({ length: 120 }, (_, i) => 500 + (i % 40));
    for (const ending of ["csv", "edf"]) {
      const { rate, start, channels, gaps, meta } = await readRecordFile(
        join(FIXTURES, "recordings", `saved.${ending}`),
      );
      assert.deepEqual(
        { rate, start, channels, meta },
        { rate: 50, start: 4, channels: { vata: sawtooth }, meta: { subject: "s1", simulated: true } },
      );
      near(gaps.map(Object.values), [[5, 5.2]], 1e-9);
    }
  });

  it("the dataset opens whole", async () => {
    const { rows, features } = (
      await (await loadChain([["dataset", { dataset: "saved" }]], userFolder())).ask({})
    ).payload;
    assert.deepEqual(
      [rows.length, rows.at(-1).subject, rows.at(-1).label, features.length],
      [15, "sim16", "unhealthy", 14],
    );
  });

  for (const model of ["svm", "linear", "quadratic", "network", "tree", "boosting"]) {
    it(`the ${model} model predicts`, async () => {
      const chain = await loadChain(["apg-features", ["classify", { model }]], userFolder());
      const labelOf = async (options) => (await chain.ask(subject(options))).payload.prediction.label;
      assert.deepEqual(
        [await labelOf({ tidal: 0.4, dicrotic: 0.42 }), await labelOf({ tidal: 0.68, dicrotic: 0.23 })],
        ["healthy", "unhealthy"],
      );
    });
  }

  it("the reference compares", async () => {
    const chain = await loadChain([["reference", { standard: "saved" }]], userFolder());
    assert.deepEqual(
      [
        (await chain.ask(subject({}))).payload.deviation.points,
        (await chain.ask(subject({ bpm: 130 }))).payload.deviation.points,
      ],
      [[], ["pulse"]],
    );
  });

  it("are refused clearly when they come from a newer release", async () => {
    const folder = userFolder((content) => content.replace('"formatVersion":1', '"formatVersion":2'));
    const asking = [
      [["dataset", { dataset: "saved" }], {}],
      [["classify", { model: "svm" }], subject()],
      [["reference", { standard: "saved" }], subject()],
      ...["csv", "edf"].map((ending) => ["source", { filename: `pulse/recordings/saved.${ending}` }]),
    ];
    for (const [stage, msg] of asking) {
      assert.match(await (await loadChain([stage], folder)).refusal(msg), /format version 2.*Upgrade/);
      await unload();
    }
  });
});
