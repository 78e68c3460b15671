const assert = require("node:assert/strict");
const pulse = require("../../../dist/src");
const { calibrated, fitCalibration } = require("../../../dist/src/analysis/learning/calibration");
const { headline } = require("../../../dist/src/present/headline");
const { seededRandom } = require("../../../dist/src/core/random");
const { simulateCohort } = require("../../../dist/src/input/simulator/cohorts");
const { near } = require("../../support/checks");
const { mapSamples, recordOf, sampled, sine, withBeats } = require("../../support/signals");
const { makeRows } = require("../../support/tables");

function trained(measure, features, options) {
  const records = [...simulateCohort("two-groups", 30, 1)].map(measure);
  const rows = records.map(({ meta, features: values }) => ({
    subject: meta.subject,
    label: meta.label,
    ...values,
  }));
  return pulse.runStudy(
    { ...pulse.readTable(rows), steps: records[0].steps, simulated: true },
    { features, ...options },
  ).model;
}

describe("a verdict", () => {
  const { record } = pulse.simulate({ seconds: 10, tidal: 0.4, dicrotic: 0.42, seed: 9 });
  const contour = (signal) => pulse.measureContour(withBeats(signal));

  it("shows that the processing differs, wherever its label is shown", () => {
    const model = trained(contour, ["*_p2_p1"]);
    const other = pulse.measureContour(
      pulse.detectPeaks(pulse.filterRecord(record, pulse.planBandpass(250, { lowpass: 12 }))),
    );
    assert.match(
      headline({ ...other, ...pulse.predict(model, other) }),
      /^healthy \(score .*Caution: .*lowpass 12, not 20/,
    );
    assert.equal(pulse.predict(model, contour(record)).prediction.cautions, undefined);
  });

  it("is withheld for a thousandfold gain, up or down", () => {
    const model = trained(contour, ["*_peak_amplitude_mean", "*_p2_p1", "*_rate_bpm"]);
    for (const gain of [1000, 0.001])
      assert.match(
        pulse.predict(model, contour(mapSamples(record, (value) => gain * value))).prediction.reason,
        /far outside/,
      );
  });

  it("is withheld for mains hum, though the chain has no peak-detect", () => {
    const model = trained((signal) => pulse.measureBer(signal), ["*_ber_*"]);
    assert.match(
      pulse.predict(model, pulse.measureBer(recordOf(250, sampled(250, 10, sine(50))))).prediction.reason,
      /no pulse/,
    );
    assert.equal(pulse.predict(model, pulse.measureBer(record)).prediction.label, "healthy");
  });

  it("of a tree on noise has a score near a half, and says so", () => {
    const { model, evaluation } = pulse.runStudy(pulse.readTable(makeRows({ effect: 0, subjects: 200 })), {
      classifier: "tree",
    });
    const { prediction } = pulse.predict(
      model,
      recordOf(100, [0], { features: Object.fromEntries(model.features.map((name) => [name, 0])) }),
    );
    assert.equal(Math.max(...Object.values(prediction.scores)), 1);
    near(prediction.score, 0.53, 0.06);
    assert.match(prediction.cautions.join(), /could not be told from chance/);
    assert.ok(evaluation.calibration.error < 0.1 && evaluation.calibration.rawError > 0.35);
  });

  it("is calibrated back from scores that are three times too sure", () => {
    const random = seededRandom(3);
    const logistic = (x) => 1 / (1 + Math.exp(-x));
    const outcomes = Array.from({ length: 4000 }, (_, subject) => {
      const logOdds = random.normal();
      return {
        subject,
        truth: Number(random.uniform() < logistic(logOdds)),
        scores: [logistic(-3 * logOdds), logistic(3 * logOdds)],
      };
    });
    near(calibrated([logistic(-3), logistic(3)], fitCalibration(outcomes))[1], logistic(1), 0.03);
  });
});

describe("a report", () => {
  const rows = makeRows({ effect: 0, features: 30 }).map((row) => ({
    ...row,
    pulse_rate_bpm: row.f5 / 1e5 + (row.label === "class 1" ? 80 : 60),
  }));
  const steps = withBeats(pulse.simulate({ seconds: 3 }).record).steps;
  const table = { ...pulse.readTable(rows), steps };
  const { evaluation } = pulse.runStudy(table, {
    classifier: "linear",
    features: ["pulse_*"],
    permutations: 9,
  });
  const page = pulse.reportPage([pulse.analyse(table), evaluation], { title: "t" }).replace(/&#34;/g, '"');

  it("leads with the finding, and a plot of the strongest feature with a point for each subject", () => {
    const [lead] = page.split("<section>").slice(1);
    assert.match(lead, /The model tells "class 0" from "class 1".* 100%/);
    assert.match(lead, /p is 0.1, the least that 9 shuffles can show/);
    assert.match(lead, /The clearest is Pulse rate, which is 20 beats\/min lower in "class 0"/);
    assert.equal(/aria-label="Pulse rate".*?<\/svg>/.exec(lead)[0].match(/h0/g).length, rows.length + 2);
  });

  it("has every test and every subject, and the methods", () => {
    for (const text of ["f29", "6 more rows", ...rows.map(({ subject }) => `>${subject}<`)])
      assert.ok(page.includes(text), text);
    assert.match(
      page,
      /high-pass at 0.5 Hz and a low-pass at 20 Hz \(Butterworth, order 2\), forwards and backwards.*Holm.*10-fold by subject/,
    );
  });
});
