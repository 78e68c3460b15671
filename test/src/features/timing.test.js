const assert = require("node:assert/strict");
const { measureTransit, measureVariability, simulate } = require("../../../dist/src");
const { entropies } = require("../../../dist/src/features/entropy");
const { seededRandom } = require("../../../dist/src/core/random");
const { near } = require("../../support/checks");
const { recordOf, sine, withBeats } = require("../../support/signals");

describe("variability", () => {
  const beatsOf = (count, intervalAt) => {
    let peak = 0;
    return Array.from({ length: count }, (_, i) => ({
      peak: (peak += intervalAt(i, peak)),
      onset: null,
      good: true,
    }));
  };
  const measured = (beats, gaps = []) =>
    measureVariability(recordOf(100, [0, 0], { beats: { pulse: beats }, gaps })).features;
  const alternating = beatsOf(401, (i) => (i % 2 ? 0.76 : 0.84));

  it("gives the closed form for alternating intervals", () => {
    const features = measured(alternating);
    near(
      ["interval_mean_ms", "sdnn_ms", "rmssd_ms", "pnn50_pct", "sd1_ms", "sd2_ms", "sample_entropy"].map(
        (name) => features[`pulse_${name}`],
      ),
      [800, 40, 80, 100, 80 / Math.SQRT2, 0, 0],
      0.1,
    );
  });

  it("is not inflated by a missed beat, a doubtful one or a gap", () => {
    const damaged = alternating
      .filter((_, i) => i !== 50 && (i < 200 || i > 201))
      .map((beat, i) => (i === 100 ? { ...beat, peak: beat.peak + 0.3, good: false } : beat));
    const features = measured(damaged, [{ from: alternating[200].peak, to: alternating[201].peak }]);
    near([features.pulse_rmssd_ms, features.pulse_sdnn_ms], [80, 40], 0.1);
  });

  it("finds the power and the Poincaré ratio of sine modulation", () => {
    const features = measured(
      beatsOf(800, (_, time) => 0.8 + sine(0.1, 0.04)(time) + sine(0.25, 0.02)(time)),
    );
    near([features.pulse_lf_ms2, features.pulse_hf_ms2, 100 * features.pulse_lf_hf], [800, 200, 400], 25);
    near(measured(beatsOf(800, (i) => 0.8 + 0.04 * Math.sin(0.6 * i))).pulse_sd1_sd2, Math.tan(0.3), 0.005);
    assert.equal(measured(alternating.slice(0, 60)).pulse_lf_ms2, null);
  });

  it("gives the sample entropy of white noise, for a day's beats too", () => {
    // Two normal values lie within 0.2 SD of each other with a chance of erf(0.1).
    for (const count of [1400, 100_000])
      near(
        entropies(Array.from({ length: count }, seededRandom(1).normal)).sample,
        -Math.log(0.112463),
        0.06,
      );
  });

  it("gives the approximate entropy of a fair coin", () => {
    const random = seededRandom(2);
    near(entropies(Array.from({ length: 1000 }, () => random.below(2))).approximate, Math.LN2, 0.01);
  });
});

describe("transit", () => {
  const wrist = (delaysMs, options) =>
    withBeats(
      simulate({
        seconds: 60,
        names: ["v", "Pittha", "kapha"],
        gains: [1, 3, 0.5],
        delaysMs,
        noise: 0.001,
        ...options,
      }).record,
    );
  const record = wrist([2.5, 1.25, 0]);

  for (const method of ["correlation", "foot", "peak"]) {
    it(`resolves 1.25 ms at 250 Hz by ${method}`, () => {
      const { features } = measureTransit(record, { method });
      near(
        ["kapha_pitta", "pitta_vata", "kapha_vata"].map((pair) => features[`${pair}_transit_ms`]),
        [1.25, 1.25, 2.5],
        0.125,
      );
      near(features.kapha_vata_velocity_m_s, 8, 0.8);
      near(
        features.kapha_vata_velocity_uncertainty_m_s / features.kapha_vata_velocity_m_s,
        features.kapha_vata_transit_uncertainty_ms /
          (features.kapha_vata_transit_ms - features.kapha_vata_transit_uncertainty_ms),
        1e-9,
      );
    });
  }

  it("gives no velocity where the delay cannot be told from zero", () => {
    for (const noise of [0, 0.05]) {
      const { features, notes } = measureTransit(wrist([0, 0, 0], { noise }));
      assert.equal(features.kapha_vata_velocity_m_s, null);
      assert.match(notes.join(), /cannot be told from zero/);
    }
  });

  describe("between sensors whose corners differ by 10%", () => {
    const through = (delaysMs, options, bpm = 72) =>
      measureTransit(wrist(delaysMs, { names: ["a", "b"], cornersHz: [0.55, 0.5], bpm }), {
        distancesCm: [1],
        ...options,
      });
    const transit = (delaysMs) => through(delaysMs, {}, 64).features.a_b_transit_ms;

    it("admits what it does not know", () => {
      const { features, notes } = through([0, 2]);
      assert.ok(Math.abs(features.a_b_velocity_m_s - 5) > 1);
      near(features.a_b_velocity_m_s, 5, features.a_b_velocity_uncertainty_m_s);
      assert.match(notes.join(), /not calibrated/);
    });

    it("gives the true 5 m/s after either calibration", () => {
      for (const calibration of [
        { calibration: "together", togetherMs: [transit([0, 0])] },
        { calibration: "swapped", usualMs: [transit([0, 2])], swappedMs: [transit([2, 0])] },
      ]) {
        const { features } = through([0, 2], calibration);
        near(features.a_b_velocity_m_s, 5, Math.min(0.4, features.a_b_velocity_uncertainty_m_s));
      }
      assert.throws(() => through([0, 2], { calibration: "together" }), /needs 1 transit time/);
    });

    it("gives no velocity that no artery has", () => {
      const { features, notes } = through([0, 30]);
      assert.deepEqual([features.a_b_velocity_m_s, /too long for a pulse wave/.test(notes)], [null, true]);
    });
  });

  it("corrects the skew of a converter, as set or as announced", () => {
    const skewed = wrist([2.5, 1.25 - 0.4, -0.8]);
    for (const result of [
      measureTransit(skewed, { skewMs: 0.4 }),
      measureTransit({ ...skewed, meta: { skewMs: { v: 0, Pittha: 0.4, kapha: 0.8 } } }),
    ])
      near(result.features.kapha_vata_transit_ms, 2.5, 0.1);
  });

  it("follows the order of other channels, with a sign", () => {
    const sites = (delaysMs) =>
      measureTransit(wrist(delaysMs, { names: ["ear", "toe"] }), { distancesCm: [100] }).features;
    near(
      [
        sites([0, 125]).ear_toe_transit_ms,
        sites([0, 125]).ear_toe_velocity_m_s,
        sites([40, 0]).ear_toe_transit_ms,
      ],
      [125, 8, -40],
      0.1,
    );
    assert.throws(() => measureTransit(withBeats(simulate({ seconds: 5 }).record)), /only one/);
  });
});
