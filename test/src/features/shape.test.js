const assert = require("node:assert/strict");
const {
  CATALOGUE,
  detectPeaks,
  measureApg,
  measureContour,
  measureHarmonics,
  measureBer,
  simulate,
} = require("../../../dist/src");
const { apgType } = require("../../../dist/src/features/apg");
const { withoutOutliers } = require("../../../dist/src/features/outliers");
const { beatValue } = require("../../../dist/src/input/simulator/beat-shape");
const { assertPlainJson, near } = require("../../support/checks");
const { mapSamples, recordOf, withBeats, withIntervals } = require("../../support/signals");

const PERIOD = 0.9;

/** A steady train of beats, with its closed form and where that turns, to 0.1 ms. */
function train(shape = {}, rate = 500) {
  const { record, truth, waves } = withIntervals(new Array(12).fill(PERIOD), { rate, bpm: 67, ...shape });
  const curve = (derivative) => (time) =>
    [-1, 0, 1].reduce((total, beat) => total + beatValue(waves, time - beat * PERIOD, derivative), 0);
  const times = Array.from({ length: 7500 }, (_, step) => 0.02 + step * 1e-4);
  const turns = (valueAt) =>
    times.filter(
      (time) => (valueAt(time) - valueAt(time - 1e-4)) * (valueAt(time + 1e-4) - valueAt(time)) < 0,
    );
  const found = detectPeaks(record);
  // The first beat has no earlier one under it, so it is not part of the steady train.
  found.beats.pulse[0].good = false;
  return {
    record: found,
    start: truth[5].start,
    level: curve(0),
    slope: curve(1),
    apg: curve(2),
    turns,
    times,
  };
}

describe("apg-features", () => {
  it("finds the closed form's five waves and ratios, to a fraction of a sample", () => {
    const { record, start, apg, turns } = train({}, 200);
    const { beats, features } = measureApg(record, { smoothing: 30 });
    const [a, b, c, d, e] = turns(apg);
    near(
      ["a", "b", "c", "d", "e"].map((wave) => beats.pulse[5][wave] - start),
      [a, b, c, d, e],
      0.001,
    );
    const ratios = [b, c, d, e].map((time) => apg(time) / apg(a));
    near(
      ["b", "c", "d", "e"].map((wave) => features[`pulse_${wave}_a_mean`]),
      ratios,
      0.015,
    );
    near(features.pulse_ageing_index, ratios[0] - ratios[1] - ratios[2] - ratios[3], 0.03);
    near(features.pulse_b_a_sd, 0, 0.01);
  });

  it("finds c and d where they have merged into a shoulder", () => {
    // A second derivative that rises from b to e without a dip, and is flattest 0.26 s into the beat.
    const bump = (time, centre, width) => Math.exp(-0.5 * ((time - centre) / width) ** 2);
    const rise = (time) => (time - 0.26) / 0.1;
    const apg = (time) =>
      time < 0.16
        ? 2.2 * bump(time, 0.07, 0.022) - 1.05 * bump(time, 0.16, 0.02)
        : time < 0.36
          ? -0.35 + 0.7 * (0.1 * rise(time) + 0.9 * rise(time) ** 3)
          : 0.35 * bump(time, 0.36, 0.03);
    const integrated = (values) => {
      const mean = values.reduce((x, y) => x + y) / values.length;
      let total = 0;
      return values.map((value) => (total += value - mean));
    };
    const beat = integrated(integrated(Array.from({ length: 400 }, (_, i) => apg(i / 500))));
    const { b, c, d, e } = measureApg(
      detectPeaks(recordOf(500, new Array(10).fill(beat).flat()), { polarity: "upright", shape: "pulse" }),
      { smoothing: 30 },
    ).beats.pulse[5];
    assert.ok(b < c && c < d && d < e);
    near([c % 0.8, d % 0.8], [0.26, 0.26], 0.012);
  });

  it("gives the variation of the a–a interval", () => {
    const { features } = measureApg(
      detectPeaks(withIntervals(Array.from({ length: 40 }, (_, i) => (i % 2 ? 0.95 : 1.05))).record),
    );
    near([features.pulse_aa_sd_ms, 10 * features.pulse_aa_cv_pct], [50.6, 50.6], 1);
  });

  it("tells Kaur's seven types apart", () => {
    const examples = [
      [-1, 0.2, -0.1],
      [-0.9, -0.1, -0.3],
      [-0.6, -0.2, -0.6],
      [-0.5, -0.5, -0.5],
      [-0.5, -0.2, -0.8],
      [-0.4, -0.4, -0.9],
      [-0.3, -0.5, -0.9],
    ];
    assert.deepEqual(
      examples.map((ratios) => apgType(...ratios)),
      [1, 2, 3, 4, 5, 6, 7],
    );
  });
});

describe("contour-features", () => {
  it("measures the closed form's heights, times, widths, areas and indices", () => {
    const { record, start, level, slope, apg, turns, times } = train();
    const { beats, features, shapes } = measureContour(
      { ...record, meta: { "Height (cm)": 170 } },
      { smoothing: 30 },
    );
    const [peak, notch, diastolic] = turns(level).filter((time) => time > 0.1);
    const onset = times
      .map((time) => time - 0.05)
      .find((time) => slope(time) > 0.015 * Math.max(...turns(slope).map(slope)));
    const [, , isthmus, tidal] = turns(apg);
    const inflection = turns(slope).find((time) => time > peak);
    const height = (time) => level(time) - level(onset);
    const width = (top, share, from, to) =>
      1e-4 * times.filter((time) => time > from && time < to && height(time) > share * height(top)).length;
    const area = (from, to) =>
      Array.from(
        { length: 999 },
        (_, i) => (height(from + ((i + 0.5) * (to - from)) / 999) * (to - from)) / 999,
      ).reduce((a, b) => a + b);
    const [p1, systole, diastole] = [height(peak), area(onset, notch), area(notch, onset + PERIOD)];
    near(
      ["tidal", "notch", "diastolic"].map((point) => beats.pulse[5][point] - start),
      [tidal, notch, diastolic],
      0.002,
    );
    // These two are peak-detect's, from its own smoothing.
    near([beats.pulse[5].onset - start, beats.pulse[5].peak - start], [onset, peak], 0.004);
    const expected = {
      p1,
      v: height(notch),
      p2: height(diastolic),
      p2_p1: height(diastolic) / p1,
      v_p1: height(notch) / p1,
      p1_time_s: peak - onset,
      v_time_s: notch - onset,
      p2_time_s: diastolic - onset,
      period_s: PERIOD,
      v_p1_time_ratio: (notch - onset) / (peak - onset),
      t4_t: (notch - onset) / PERIOD,
      p1_width_s: width(peak, 0.9, 0, notch),
      p2_width_s: width(diastolic, 0.9, notch, 1),
      h1: p1,
      h2: height(isthmus),
      h3: height(tidal),
      h4: height(notch),
      h5: height(diastolic) - height(notch),
      t1_s: peak - onset,
      t2_s: isthmus - onset,
      t3_s: tidal - onset,
      t4_s: notch - onset,
      t5_s: PERIOD - notch + onset,
      w1_s: width(peak, 2 / 3, 0, notch),
      w2_s: width(peak, 0.8, 0, notch),
      w1_t: width(peak, 2 / 3, 0, notch) / PERIOD,
      w2_t: width(peak, 0.8, 0, notch) / PERIOD,
      h1_t1: p1 / (peak - onset),
      h3_h1: height(tidal) / p1,
      h4_h1: height(notch) / p1,
      systolic_area: systole,
      diastolic_area: diastole,
      area_ratio: diastole / systole,
      ai_pct: 100 * (height(tidal) / p1 - 1),
      ri_pct: (100 * height(diastolic)) / p1,
      kadarmandalgi_ai_pct: 100 * (1 - height(inflection) / p1),
      kadarmandalgi_ri_pct: (100 * height(inflection)) / p1,
      stiffness_index_m_s: 1.7 / (diastolic - peak),
      notch_class: 1,
      alternans_pct: 0,
      double_peak_pct: 0,
      ...Object.fromEntries(
        ["mean", "median", "max", "min"].flatMap((name) => [
          [`peak_amplitude_${name}`, p1],
          [`notch_amplitude_${name}`, height(notch)],
        ]),
      ),
    };
    assert.deepEqual(
      Object.keys(expected).sort(),
      CATALOGUE.filter(({ node }) => node === "contour-features")
        .map(({ name }) => name)
        .sort(),
    );
    for (const [name, value] of Object.entries(expected))
      near(features[`pulse_${name}`], value, 0.02 * Math.abs(value) || 0.1, name);
    near(
      shapes.pulse.mean,
      shapes.pulse.mean.map((_, point) => height(onset + (point * PERIOD) / 99) / p1),
      0.02,
    );
  });

  it("keeps a jolt out of the averaged beat", () => {
    const [calm, moved] = [0, 1.5].map(
      (motion) => measureContour(withBeats(simulate({ seconds: 40, motion }).record)).shapes.pulse.mean,
    );
    near(moved, calm, 0.04);
  });

  it("tells the four notch classes apart", () => {
    // A rise, then a fall whose slope eases for a moment by `easing` of itself.
    const classOf = (easing) => {
      const slope = (time) =>
        time < 0.16
          ? 9.8 * Math.sin((Math.PI * time) / 0.16)
          : -1.5 *
            Math.min(1, (time - 0.16) / 0.05) *
            (1 - easing * Math.exp(-0.5 * ((time - 0.4) / 0.04) ** 2));
      let level = 0;
      const beat = Array.from({ length: 450 }, (_, i) => (level += slope(i / 500) / 500));
      return measureContour(
        detectPeaks(
          recordOf(500, new Array(12).fill(beat.map((value, i) => value - (level * i) / 450)).flat()),
        ),
      ).features.pulse_notch_class;
    };
    assert.deepEqual([1.8, 1.1, 0.6, 0].map(classOf), [1, 2, 3, 4]);
  });

  it("finds alternans and a double systolic peak", () => {
    near(
      measureContour(detectPeaks(simulate({ seconds: 40, alternans: 0.2, breathing: 0 }).record)).features
        .pulse_alternans_pct,
      20,
      1.5,
    );
    const { features } = measureContour(train({ shape: "pressure", tidal: 1.1, dicrotic: 0.2 }).record, {
      smoothing: 15,
    });
    assert.equal(features.pulse_double_peak_pct, 100);
    assert.ok(features.pulse_ai_pct > 0);
  });

  it("drops outliers by the chosen rule", () => {
    const values = [1, 2, 3, 4, 5, 6, 7, 8, 9];
    const kept = (all, rule) => [...withoutOutliers(Float64Array.from(all), rule)];
    assert.deepEqual(kept(values, "sd"), [3, 4, 5, 6, 7]);
    assert.deepEqual(kept([...values, 99], "robust"), values);
    assert.equal(kept([...values, 99], "none").length, 10);
  });
});

describe("ratios", () => {
  const measured = (record) => measureBer(measureHarmonics(measureContour(measureApg(withBeats(record)))));
  const names = CATALOGUE.filter(
    ({ unit, node, name }) =>
      /ratio|%/.test(unit) &&
      /apg|contour|harmonics|ber/.test(node) &&
      !/_sd$|aa_|alternans|energy_ratio/.test(name),
  ).map(({ name }) => `pulse_${name}`);

  it("do not change with gain or offset", () => {
    const { record } = simulate({ seconds: 20 });
    const [plain, scaled] = [record, mapSamples(record, (value) => 130_000 + 700 * value)].map(
      (signal) => measured(signal).features,
    );
    for (const name of names) near(scaled[name], plain[name], 1e-4 * Math.abs(plain[name]) + 1e-6, name);
  });

  it("change by under 3% between 125 Hz and 1 kHz", () => {
    for (const shape of ["optical", "pressure"]) {
      const [slow, fast] = [125, 1000].map(
        (rate) => measured(simulate({ seconds: 20, rate, shape, noise: 0 }).record).features,
      );
      for (const name of names)
        near(
          slow[name],
          fast[name],
          /_a_mean|ageing/.test(name)
            ? 0.03
            : Math.max(/ber/.test(name) ? 0.02 : 0, 0.03 * Math.abs(fast[name])),
          `${shape} ${name}`,
        );
    }
  });

  it("are null with a note without a pulse, and need beats", () => {
    const result = measured(recordOf(100, new Array(1000).fill(130_000.3)));
    assertPlainJson(result);
    for (const name of names) assert.equal(result.features[name], null, name);
    assert.match(result.notes.join(), /no good beats/);
    assert.throws(() => measureApg(recordOf(100, [1, 2, 3])), /Call detectPeaks first/);
  });
});
