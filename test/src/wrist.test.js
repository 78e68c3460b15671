// What wrist sensors give: weak signals, piezo elements and waves with two tops.
const assert = require("node:assert/strict");
const pulse = require("../../dist/src");
const { seededRandom } = require("../../dist/src/core/random");
const { near } = require("../support/checks");
const {
  blocksOf,
  mapSamples,
  recordOf,
  sampled,
  sine,
  withBeats,
  withIntervals,
} = require("../support/signals");

const { analyse, detectPeaks, measureApg, measureContour, measureHarmonics, measureVariability, simulate } =
  pulse;
const bump = (time, centre, width) => Math.exp(-0.5 * ((time - centre) / width) ** 2);
const rateOf = (record) => withBeats(record).features.pulse_rate_bpm;
const rms = (values) => Math.sqrt(values.reduce((total, value) => total + value ** 2, 0) / values.length);
const steps = (values) => values.slice(1).map((value, i) => value - values[i]);

/** Beats of one shape, `period` apart. */
const repeating = (rate, period, shape, seconds = 20) =>
  recordOf(
    rate,
    sampled(rate, seconds, (time) =>
      [-1, 0, 1].reduce((total, beat) => total + shape((time % period) + beat * period), 0),
    ),
  );

/** Ten seconds of a weak optical pulse at 75 a minute, with a broad top, a narrow foot and a height of 1. */
function rounded({ noise, seed, sign = 1 }) {
  const { normal } = seededRandom(seed);
  const rise = 0.25;
  const shape = (phase) =>
    phase < rise ? Math.sin((Math.PI / 2) * (phase / rise)) : 1 - ((phase - rise) / (1 - rise)) ** 2;
  return recordOf(
    50,
    sampled(50, 10, (time) => sign * (shape((time / 0.8) % 1) + noise * normal())),
  );
}

describe("a weak or damaged pulse", () => {
  it("gets its rate when ripples rise as steeply as its rounded beats", () => {
    for (let seed = 1; seed <= 10; seed++) {
      const record = rounded({ noise: 0.26, seed });
      const { features, beats } = withBeats(record, { polarity: "upright" });
      near(features.pulse_rate_bpm, 75, 3);
      assert.ok(beats.pulse.every(({ good, noisy }) => noisy || !good));
    }
  });

  it("is not smoothed away when it is fast", () => {
    for (let seed = 1; seed <= 10; seed++)
      near(rateOf(simulate({ seconds: 10, rate: 50, bpm: 210, noise: 0.25, seed }).record), 210, 5);
  });

  it("gets its rate though it is too noisy for its shape", () => {
    for (let seed = 1; seed <= 10; seed++) {
      const { record } = simulate({ seconds: 20, rate: 50, bpm: 84, variability: 0.01, noise: 0.2, seed });
      const { features, notes } = measureVariability(measureApg(withBeats(record)));
      near(features.pulse_rate_bpm, 84, 3);
      assert.equal(features.pulse_b_a_mean, null);
      assert.match(notes.join(), /too noisy for its shape.*many beats are noisy/);
    }
  });

  it("gets its rate from six steps of a converter", () => {
    const { record } = simulate({ seconds: 20, rate: 50, bpm: 92, variability: 0, gains: [6], noise: 0.12 });
    near(rateOf(mapSamples(record, Math.round)), 92, 1);
  });

  it("loses no beat to one lost sample a second", () => {
    const { record, truth } = simulate({ seconds: 20, rate: 125 });
    const gaps = Array.from({ length: 19 }, (_, second) => ({ from: second + 0.5, to: second + 0.508 }));
    const { beats, features } = measureApg(withBeats({ ...record, gaps }));
    assert.ok(beats.pulse.filter(({ good }) => good).length >= truth.length - 1);
    assert.equal(features.pulse_b_a_mean, measureApg(withBeats(record)).features.pulse_b_a_mean);
  });

  it("gets its rate when clipped or wrapped, and the fault is named", () => {
    const { record } = simulate({
      seconds: 20,
      rate: 100,
      variability: 0,
      breathing: 0,
      gains: [3000],
      offset: 31_000,
    });
    for (const [damage, name] of [
      [(value) => Math.min(32_300, Math.round(value)), /clipped/],
      [(value) => (Math.round(value) << 16) >> 16, /wrap round at 16 bits/],
    ]) {
      const { features, notes } = withBeats(mapSamples(record, damage));
      near(features.pulse_rate_bpm, 72, 0.5);
      assert.match(notes.join(), name);
    }
    assert.deepEqual(withBeats(mapSamples(record, Math.round)).notes, []);
  });

  it("keeps jolts out of the variability", () => {
    const { record, truth } = simulate({ seconds: 120, motion: 4 });
    const intervals = steps(truth.map(({ start }) => 1000 * start));
    const mean = intervals.reduce((a, b) => a + b) / intervals.length;
    const sdnn = rms(intervals.map((interval) => interval - mean));
    near(measureVariability(withBeats(record)).features.pulse_sdnn_ms, sdnn, 0.2 * sdnn);
  });

  it("gets no rate from a small part of a record", () => {
    const noise = seededRandom(1).normal;
    const { features, notes } = withBeats(
      mapSamples(simulate({ seconds: 120 }).record, (value, time) => (time < 15 ? value : noise())),
    );
    assert.equal(features.pulse_rate_bpm, null);
    assert.match(notes.join(), /in most of the signal; exclude/);
  });
});

describe("what only looks like a pulse", () => {
  it("a second wave at half the period does not double the rate", () => {
    const period = 60 / 97;
    near(
      rateOf(repeating(125, period, (t) => bump(t, 0.15, 0.075) + 0.6 * bump(t, 0.15 + period / 2, 0.085))),
      97,
      0.5,
    );
  });

  it("an ECG gets no rate, by its shape or by its name", () => {
    for (const period of [0.5, 0.8, 1.1]) {
      const ecg = (t) =>
        0.1 * bump(t, 0.05, 0.02) +
        bump(t, 0.16, 0.01) -
        0.25 * bump(t, 0.19, 0.01) +
        0.3 * bump(t, 0.38, 0.045);
      assert.equal(rateOf(repeating(250, period, ecg)), null);
    }
    const { features, notes } = withBeats(simulate({ seconds: 10, names: ["II", "ECG1", "V"] }).record);
    assert.deepEqual(
      [features.II_rate_bpm, features.ECG1_rate_bpm, features.V_rate_bpm > 0],
      [null, null, true],
    );
    assert.match(notes.join(), /an ECG, not a pulse/);
  });

  it("a tremor is not read at half its frequency", () => {
    for (const hz of [6.5, 8, 10])
      assert.equal(rateOf(recordOf(200, sampled(200, 10, sine(hz)))), null, `${hz} Hz`);
  });
});

describe("which way up", () => {
  const sensed = (cornerHz, sign = 1) =>
    simulate({ seconds: 30, shape: "pressure", cornersHz: [cornerHz], gains: [sign], breathing: 0, noise: 0 })
      .record;

  it("is right through a piezo element of any corner", () => {
    for (const cornerHz of [0.5, 1, 2, 5, 16])
      for (const sign of [1, -1])
        assert.equal(/upside down/.test(withBeats(sensed(cornerHz, sign)).notes), sign < 0, `${cornerHz} Hz`);
  });

  it("leaves a broad top upright", () => {
    const broad = (t) => bump(t, 0.13, 0.05) + 0.85 * bump(t, 0.24, 0.06) + 0.95 * bump(t, 0.38, 0.1);
    assert.doesNotMatch(withBeats(repeating(100, 0.65, broad)).notes.join(), /upside|derivative/);
  });

  it("is right for a broad top in noise", () => {
    for (let seed = 1; seed <= 10; seed++)
      for (const sign of [1, -1]) {
        const { notes, features } = withBeats(rounded({ noise: 0.13, seed, sign }));
        assert.equal(/upside down/.test(notes), sign < 0, `seed ${seed}`);
        near(features.pulse_rate_bpm, 75, 3);
      }
  });

  it("is called doubtful for a symmetric wave", () => {
    const record = recordOf(100, sampled(100, 12, sine(1.2)));
    assert.match(withBeats(record).notes.join(), /not clear which way up/);
    assert.deepEqual(withBeats(record, { polarity: "upright" }).notes, []);
  });

  it("and the shape are restored by integrating with the corner", () => {
    const indices = (record) =>
      ["ai_pct", "ri_pct"].map((name) => measureContour(withBeats(record)).features[`pulse_${name}`]);
    for (const cornerHz of [0.5, 1, 5])
      near(
        indices(pulse.transformRecord(sensed(cornerHz), "integrate", { cornerHz })),
        indices(sensed(0)),
        1,
      );
    // Live, both pass the same filter against drift, and a corner of nearly nothing undoes nothing.
    const live = (record, cornerHz) => {
      const next = pulse.transformStream(record, "integrate", { cornerHz });
      return blocksOf(record, 25)
        .flatMap((block) => next(block).channels.pulse)
        .slice(-500);
    };
    near(live(sensed(1), 1), live(sensed(0), 1e-9), 1e-3);
    assert.match(measureContour(withBeats(sensed(5))).notes.join(), /ri_pct or area_ratio is negative/);
  });
});

describe("the one time of a beat", () => {
  const random = seededRandom(5);
  const feet = Array.from({ length: 100 }).reduce(
    (times) => [...times, times.at(-1) + 0.84 + 0.025 * random.uniform()],
    [0.5],
  );
  const tidals = feet.map(() => 1.05 + 0.2 * random.uniform());
  const twoTops = withBeats(
    recordOf(
      200,
      sampled(200, feet.at(-1) + 0.85, (time) =>
        feet.reduce(
          (total, foot, beat) =>
            Math.abs(time - foot) > 1.2
              ? total
              : total +
                bump(time - foot, 0.11, 0.039) +
                tidals[beat] * bump(time - foot, 0.22, 0.06) +
                0.45 * bump(time - foot, 0.46, 0.1),
          0,
        ),
      ),
    ),
  );

  it("does not hop between two level tops", () => {
    const truth = 1000 * rms(steps(steps(feet)));
    near(measureVariability(twoTops).features.pulse_rmssd_ms, truth, 0.1 * truth);
  });

  it("is moved by no later node, in any order", () => {
    const stages = [measureVariability, measureApg, measureHarmonics, measureContour];
    const [early, late] = [stages, stages.toReversed()].map((order) =>
      order.reduce((record, stage) => stage(record), twoTops),
    );
    assert.deepEqual([early.features, early.beats], [late.features, late.beats]);
    const own = ({ beats }) => beats.pulse.map(({ onset, upstroke, peak }) => [onset, upstroke, peak]);
    assert.deepEqual(own(late), own(twoTops));
  });

  it("keeps a real pause among all intervals, but not the interval over a removed beat", () => {
    const { record, truth } = withIntervals(Array.from({ length: 30 }, (_, i) => (i === 14 ? 1.8 : 0.8)));
    const { features, notes } = measureVariability(
      withBeats({ ...record, edits: { remove: { pulse: [truth[5].peak] } } }),
      { intervals: "all" },
    );
    near(features.pulse_interval_mean_ms, (27 * 800 + 1800) / 28, 1);
    assert.match(notes.join(), /1 pause/);
  });

  it("has its onset at the foot, on a rising baseline too", () => {
    // A raised cosine from 0.3 s on, after a rise with a fifth of its steepest slope.
    const rise = (t) => (t < 0.3 ? 0 : t < 0.44 ? (1 - Math.cos((Math.PI * (t - 0.3)) / 0.14)) / 2 : 1);
    const fall = (t) => (t < 0.44 ? 1 : (1 + Math.cos((Math.PI * (t - 0.44)) / 0.56)) / 2);
    const [level, rising] = [0, 2.2].map((slope) => {
      const samples = sampled(
        500,
        10,
        (time) => (rise(time % 1) + slope * Math.min(0.44, time % 1)) * fall(time % 1),
      );
      return detectPeaks(recordOf(500, samples), { polarity: "upright" }).beats.pulse[4].onset % 1;
    });
    near([level, rising], [0.3, 0.3], 0.035);
  });
});

describe("features", () => {
  const measured = (options) => measureContour(withBeats(simulate({ seconds: 10, ...options }).record));

  it("say when the d wave stands in for the tidal top", () => {
    assert.match(measured({}).notes.join(), /d wave stands in/);
    assert.doesNotMatch(measured({ shape: "pressure", tidal: 1.1 }).notes.join(), /d wave/);
  });

  it("that copy each other count once in Holm's correction", () => {
    const rows = Array.from({ length: 8 }, (_, i) => ({
      label: "ab"[i % 2],
      ...measured({ gains: [1 + 0.3 * (i % 2) + 0.02 * i], seed: i }).features,
    }));
    const features = ["pulse_p1", "pulse_h1", "pulse_peak_amplitude_mean", "pulse_t4_t"];
    const [first] = analyse(pulse.readTable(rows), { analysis: "welch", features }).rows;
    near(first.pHolm, 2 * first.p, 1e-12);
  });
});
