const assert = require("node:assert/strict");
const { simulate } = require("../../dist/src");
const { eventually } = require("../support/checks");
const { loadChain, unload } = require("../support/flows");
const { recordOf } = require("../support/signals");
const { makeRows } = require("../support/tables");

describe("the study nodes", () => {
  afterEach(unload);
  const withFeatures = (shift, meta = {}) => ({
    payload: recordOf(100, [shift], { features: { f0: shift, f1: 10 * shift }, meta }),
  });

  it("select, evaluate, and predict after a restart", async () => {
    const stages = [
      ["fdr-select", { threshold: 1 }],
      ["classify", { model: "../m", classifier: "linear" }],
    ];
    const first = await loadChain(stages);
    assert.match((await first.ask(withFeatures(0), 1)).payload.prediction.reason, /no model/);
    const { payload } = await first.ask({ payload: makeRows({ effect: 4 }) });
    assert.ok(payload.kind === "evaluation" && payload.balancedAccuracy > 0.9);
    assert.match((await eventually(() => first.got.other[0])).payload, /static const float PULSE_LINEAR/);
    await unload();
    const second = await loadChain(stages, first.userDir);
    assert.equal((await second.ask(withFeatures(4), 1)).payload.prediction.label, "class 1");
    assert.match(await second.refusal({ payload: [{ label: "a", x: 1 }] }), /only one class/);
  });

  it("show progress, predict while training, and stop on reset", async () => {
    const chain = await loadChain([["classify", { permutations: 10_000, classifier: "network" }]]);
    chain.send({ payload: makeRows() });
    await chain.status(/^training \d+%$/);
    assert.equal((await chain.ask(withFeatures(0))).payload.kind, "record");
    chain.send({ reset: true });
    // The next job starts only when the first has ended.
    assert.match(await chain.refusal({ payload: [{ label: "a", x: 1 }] }), /only one class/);
    assert.equal(chain.got.out.length, 1);
  });

  it("collect rows, and retrain on a new one with one message", async () => {
    const chain = await loadChain([
      ["dataset", { dataset: "d" }],
      ["classify", { classifier: "quadratic" }],
    ]);
    assert.equal((await chain.ask({ payload: makeRows({ features: 2 }) })).payload.rows, 40);
    assert.equal(
      (await chain.ask({ ...withFeatures(0.1, { subject: "new", label: "class 0" }), action: "table" }))
        .payload.rows,
      41,
    );
    chain.send({ action: "remove", payload: { subject: "s3" } });
    chain.send({ action: "remove", payload: 1 });
    chain.send({ reset: true });
    assert.equal((await chain.ask({ payload: Date.now() })).payload.rows, 39);
    assert.match(await chain.refusal({ action: "remove", payload: {} }), /No row matches/);
    chain.send({ action: "export" });
    assert.equal(
      (await eventually(() => chain.got.other.find(({ payload }) => payload.includes('"subject"')))).payload
        .trim()
        .split("\r\n").length,
      40,
    );
  });

  it("warn of a rename or a pattern that matches nothing", async () => {
    const settings = { labelMap: "class=x, Class 1*=high", features: "f*, g*", keepLabels: "high, low" };
    const chain = await loadChain([["dataset", settings]]);
    const { rows, warnings } = (await chain.ask({ payload: makeRows() })).payload;
    assert.deepEqual([rows.length, rows[0].label], [20, "high"]);
    assert.deepEqual(
      warnings.map((text) => /"(.*?)" matches nothing/.exec(text)[1]),
      ["class", "low", "g*"],
    );
    assert.equal((await chain.status(/matches nothing/)).fill, "yellow");
  });

  it("build a standard, and compare with it after a restart", async () => {
    const builder = await loadChain([
      ["source", { mode: "cohort", subjects: 6 }],
      "peak-detect",
      ["reference", { mode: "build" }],
    ]);
    assert.equal((await builder.ask({})).payload.records, 6);
    await unload();
    const chain = await loadChain(["peak-detect", "reference"], builder.userDir);
    assert.deepEqual(
      (await chain.ask({ payload: simulate({ seconds: 10, bpm: 140 }).record })).payload.deviation.points,
      ["pulse"],
    );
  });
});
