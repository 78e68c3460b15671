// Copies of the first release's examples, which have since been rebuilt. They must go on running.
const assert = require("node:assert/strict");
const { near } = require("../support/checks");
const { runExample: run, tenSeconds } = require("../support/examples");
const { unload } = require("../support/flows");

const runExample = (name) => run(name, { folder: "../fixtures/format-1-examples" });

describe("a copy of the first release's example", () => {
  afterEach(unload);

  it("recording station adds subjects, trains and reports", async () => {
    const { press, shown, result } = await runExample("03-recording-station");
    press("add-simulated-subjects");
    await shown("rows", (text) => text.startsWith("20 rows"));
    press("train");
    assert.match(await result("report"), /on 20 subjects/);
  });

  it("Kalange finds the simulated groups, agreement and best pressure", async () => {
    const { result } = await runExample("05-kalange");
    const { rows } = await result("t-tests");
    assert.equal(rows.length, 21);
    assert.ok(
      rows.find(
        ({ feature, first, second }) =>
          feature === "pitta_rate_bpm" && first === "kapha" && second === "vata",
      ).significant,
    );
    near((await result("agreement")).rows[0].agreement, 0.8, 0.15);
    assert.equal((await result("sweep")).rows[0].bestPressure, 60);
  });

  it("Kaur merges 48 features, and compares five classifiers on nine sets", async () => {
    const { result } = await runExample("06-kaur");
    const { rows, features } = await result("48-features");
    assert.deepEqual([rows.length, features.length], [75, 48]);
    const evaluations = await Promise.all(
      ["", 2, 3, 4, 5, 6, 7, 8, 9].map((copy) => result(`svms-and-networks${copy && `-${copy}`}`)),
    );
    assert.ok(evaluations.every(({ comparison, subjects }) => comparison.length === 5 && subjects === 25));
    const [truncated, reduced, least] = evaluations.slice(6).map(({ selection }) => selection.kept.length);
    assert.ok(truncated > reduced && reduced >= least && evaluations[6].balancedAccuracy > 0.8);
  });

  it("Parikh trains both discriminants, exports the header and gives a verdict", async () => {
    const { result, shown, feed } = await runExample("07-parikh");
    for (const { validation, balancedAccuracy } of [await result("linear"), await result("quadratic")])
      assert.ok(validation.startsWith("10-fold") && balancedAccuracy > 0.75);
    assert.match(await shown("pulse-model-h"), /PULSE_FEATURE_COUNT 10\n#define PULSE_POSITIVE "healthy"/);
    feed("notch-2", { payload: tenSeconds({ tidal: 0.4, dicrotic: 0.42 }) });
    assert.match(await shown("verdict"), /^healthy/);
  });

  it("Kadarmandalgi builds the standard, measures 8 m/s and names the odd point", async () => {
    const { result } = await runExample("08-kadarmandalgi");
    near((await result("build-the-standard")).features.kapha_vata_velocity_m_s.mean, 8, 0.4);
    assert.deepEqual((await result("compare")).deviation.points, ["pitta"]);
  });

  it("Jain compares five searched classifiers on nine features", async () => {
    const { features, comparison, learningCurve } = await (
      await runExample("09-jain")
    ).result("network-and-others");
    assert.deepEqual([features.length, comparison.length, learningCurve.length], [9, 5, 5]);
    assert.ok(comparison.every(({ balancedAccuracy }) => balancedAccuracy > 0.6));
  });
});
