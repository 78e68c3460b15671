const assert = require("node:assert/strict");
const { eventually, near } = require("../support/checks");
const { loadFlow, unload } = require("../support/flows");
const { simulate } = require("../../dist/src");
const { blocksOf } = require("../support/signals");

/** Loads an example as it is shipped. Widgets, files and the network are stood in for by sinks, and every pulse node's output is kept. */
async function runExample(name) {
  const nodes = require(`../../examples/${name}.json`).filter(({ z, type }) => z || type === "tab");
  const isOutside = ({ type }) => /^(ui[_-]|mqtt|http|serial|file|catch|status)/.test(type);
  const taps = nodes
    .filter(({ type }) => type.startsWith("pulse-"))
    .map(({ id, z }) => ({ id: `${id} sent`, z, type: "helper" }));
  const flow = await loadFlow([
    ...nodes.map((node) => {
      if (isOutside(node)) return { ...node, type: "helper", d: false };
      return node.type.startsWith("pulse-")
        ? { ...node, wires: [[...node.wires[0], `${node.id} sent`], ...node.wires.slice(1)] }
        : { ...node, onceDelay: 0.05 };
    }),
    ...taps,
  ]);
  const prefix = nodes[0].id;
  const arriving = (id, fits = () => true) =>
    eventually(
      () => {
        assert.deepEqual(
          flow.got.errors.map(({ error }) => error.message),
          [],
        );
        return flow.got[`${prefix}-${id}`].findLast(fits);
      },
      id,
      60,
    );
  return {
    arriving,
    shown: async (id, fits = () => true) => (await arriving(id, ({ payload }) => fits(payload))).payload,
    result: async (id) => (await arriving(`${id} sent`)).payload,
    press: (id, msg = {}) => flow.node(`${prefix}-${id}`).send(msg),
    feed: (id, msg) => flow.node(`${prefix}-${id}`).receive(msg),
  };
}

describe("the example", function () {
  this.timeout(90_000);
  afterEach(unload);
  // Ten seconds at once, so that a test need not wait for the live simulator's first record.
  const tenSeconds = (options) => simulate({ seconds: 10, ...options }).record;

  for (const name of ["01-live-monitor", "02-live-monitor-flowfuse"]) {
    it(`${name} shows the waveform, the rate and a prediction, marked as simulated`, async () => {
      const { shown, result, feed } = await runExample(name);
      assert.ok((await result("train")).balancedAccuracy > 0.7);
      feed("notch", { payload: tenSeconds({ tidal: 0.75, dicrotic: 0.2 }) });
      assert.match(await shown("prediction"), /^unhealthy.*SIMULATED/);
      assert.match(await shown("waveform"), /^<svg.*SIMULATED/);
      near(await shown("rate", Boolean), 72, 4);
    });
  }

  it("recording station measures simulated takes, trains and reports", async () => {
    const { feed, shown, result } = await runExample("03-recording-station");
    feed("study", { action: "simulate" });
    feed("study", { action: "send" });
    assert.match(
      await shown("report sent", (page) => page.includes("ROC") && page.includes("Welch")),
      /on 20 subjects/,
    );
    feed("study", { payload: { ...tenSeconds({ tidal: 0.75, dicrotic: 0.2 }), live: true } });
    assert.equal((await result("predict")).prediction.label, "unhealthy");
  });

  it("folder to report writes the tests and the scores on one page", async () => {
    const { shown, result } = await runExample("04-folder-to-report");
    assert.match(
      await shown("report sent", (page) => page.includes("Welch") && page.includes("ROC")),
      /not a diagnosis/,
    );
    assert.equal((await result("classify")).permutationP, 0.05);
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

  it("MQTT gateway, central and analysis pass a signal along", async () => {
    assert.equal((await (await runExample("10-mqtt-gateway")).shown("blocks")).meta.subject, "bed-1");
    await unload();
    const central = await runExample("11-mqtt-central");
    for (const payload of blocksOf(tenSeconds(), 250))
      central.press("all-blocks", { topic: "pulse/blocks/gateway-1/device-1", payload });
    near(await central.shown("rate"), 72, 2);
    const { topic, payload } = await central.arriving("records");
    await unload();
    const analysis = await runExample("12-mqtt-analysis");
    analysis.press("shared-records", { topic, payload });
    const features = await analysis.arriving("features");
    assert.equal(features.topic, "pulse/features/gateway-1/device-1");
    near(features.payload.features.pulse_spectral_rate_bpm, 72, 2);
  });
});
