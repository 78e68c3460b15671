const assert = require("node:assert/strict");
const {
  judgeDosha,
  measureContour,
  measureDeviation,
  simulate,
  StandardBuilder,
} = require("../../../dist/src");
const { doshaByRate, doshaByShape } = require("../../../dist/src/features/dosha");
const { simulateCohort } = require("../../../dist/src/input/simulator/cohorts");
const { near } = require("../../support/checks");
const { withBeats } = require("../../support/signals");

const wrist = (options) =>
  withBeats(simulate({ seconds: 12, names: ["Vatha", "P", "kapha"], ...options }).record);

describe("dosha", () => {
  it("names the seven types", () => {
    const types = [
      [2, 1, 1],
      [1, 2, 1],
      [1, 1, 2],
      [2, 1.9, 1],
      [1, 2, 1.9],
      [2, 1, 2],
      [1, 1.05, 1],
    ].map((gains) => judgeDosha(wrist({ gains })).dosha.dominant);
    assert.deepEqual(types, [
      "vata",
      "pitta",
      "kapha",
      "vata-pitta",
      "pitta-kapha",
      "vata-kapha",
      "vata-pitta-kapha",
    ]);
  });

  it("gives the shares, and heeds the margin and the sensors' gains", () => {
    const record = wrist({ gains: [5, 3, 2] });
    near(Object.values(judgeDosha(record).dosha.shares), [0.5, 0.3, 0.2], 0.003);
    near(judgeDosha(record).features.P_share_pct, 30, 0.3);
    assert.equal(judgeDosha(record, { margin: 0.5 }).dosha.dominant, "vata-pitta");
    assert.equal(judgeDosha(record, { gains: [5, 3, 1] }).dosha.dominant, "kapha");
  });

  it("applies the rate bands and the P2/P1 groups", () => {
    assert.deepEqual([55, 65, 75, 85, 120].map(doshaByRate), ["kapha", null, "pitta", "vata", null]);
    assert.deepEqual([0.26, 0.35, 0.42, 0.9].map(doshaByShape), ["kapha", "vata", "pitta", null]);
    assert.equal(judgeDosha(wrist({ bpm: 88 })).dosha.byRate.P, "vata");
  });

  it("names no type when a point has no pulse", () => {
    const { dosha, notes } = judgeDosha(wrist({ gains: [1, 0, 1] }));
    assert.equal(dosha.dominant, null);
    assert.match(notes.join(), /"P" has none/);
  });
});

describe("reference", () => {
  const measured = (record) => measureContour(withBeats(record));
  const group = [...simulateCohort("healthy-wrists", 14, 1)].map(measured);
  const builder = new StandardBuilder();
  group.forEach((record) => builder.add(record));
  const standard = builder.build();
  const subject = (options) =>
    simulate({
      seconds: 20,
      rate: 500,
      names: ["vata", "pitta", "kapha"],
      gains: [60, 60, 60],
      noise: 0.002,
      ...options,
    }).record;

  it("aligns beats, so that averaging keeps the pulse", () =>
    near(Math.max(...standard.shapes.vata.mean), 1, 0.03));

  it("gives z-scores from the group's mean and SD", () => {
    const rates = group.map(({ features }) => features.vata_rate_bpm);
    const mean = rates.reduce((a, b) => a + b) / rates.length;
    const sd = Math.sqrt(rates.reduce((total, rate) => total + (rate - mean) ** 2, 0) / (rates.length - 1));
    near(measureDeviation(group[0], standard).deviation.z.vata_rate_bpm, (rates[0] - mean) / sd, 1e-9);
  });

  it("names only the point that deviates", () => {
    const usual = subject();
    assert.deepEqual(measureDeviation(measured(usual), standard).deviation.points, []);
    const odd = measureDeviation(
      measured({
        ...usual,
        channels: { ...usual.channels, kapha: subject({ tidal: 0.95, dicrotic: 0.05 }).channels.kapha },
      }),
      standard,
    );
    assert.deepEqual(odd.deviation.points, ["kapha"]);
    assert.ok(odd.features.kapha_shape_distance > 3 && odd.features.vata_shape_distance < 1);
  });

  it("says what is missing", () => {
    assert.match(measureDeviation(group[0], undefined).notes.join(), /no standard has been built/);
    assert.throws(() => new StandardBuilder().build(), /at least 3/);
  });
});
