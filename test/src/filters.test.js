const assert = require("node:assert/strict");
const { blockFilter, filterRecord, planBandpass, planNotch } = require("../../dist/src");
const { frequencyResponse, settlingLength } = require("../../dist/src/process/filters/sections");
const { filters: scipy } = require("../fixtures/expected.json");
const { near } = require("../support/checks");
const { blocksOf, recordOf, sampled, sine } = require("../support/signals");

describe("filters", () => {
  const record = recordOf(scipy.rate, scipy.x);
  const cases = [
    ...scipy.bands.map((band) => [band, planBandpass]),
    ...scipy.notches.map((notch) => [notch, planNotch]),
  ].map(([expected, plan]) => ({
    ...expected,
    plan: plan(scipy.rate, expected.options),
    name: JSON.stringify(expected.options),
  }));

  it("have scipy's complex response, at every family, order and edge", () => {
    for (const { plan, real, imaginary, name } of cases) {
      const response = scipy.frequencies.map((hz) =>
        frequencyResponse(
          plan.stages.flatMap(({ sections }) => sections),
          hz,
          scipy.rate,
        ),
      );
      near(
        response.map(({ gain, phase }) => gain * Math.cos(phase)),
        real,
        1e-6,
        name,
      );
      near(
        response.map(({ gain, phase }) => gain * Math.sin(phase)),
        imaginary,
        1e-6,
        name,
      );
    }
  });

  it("give sosfilt's output on blocks", () => {
    for (const { plan, causal, name } of cases) {
      const output = blocksOf(record, 37)
        .map(blockFilter(plan))
        .flatMap(({ channels }) => channels.pulse);
      near(
        output.filter((_, i) => i % 250 === 0),
        causal,
        1e-6,
        name,
      );
    }
  });

  it("give sosfiltfilt's output on a record, once its edges have settled", () => {
    for (const { plan, middle, name } of cases.filter((one) =>
      one.plan.stages.every(({ sections }) => settlingLength(sections) < 1400),
    )) {
      const output = filterRecord(record, plan)
        .channels.pulse.slice(1400, 1600)
        .filter((_, i) => i % 25 === 0);
      near(output, middle, 0.1, name);
    }
  });

  for (const offset of [512, 130_000]) {
    it(`make no spike from an offset of ${offset}`, () => {
      const raw = recordOf(
        250,
        sampled(250, 6, (time) => offset + sine(1.2)(time)),
      );
      for (const [plan, level] of [
        [planBandpass(250), 0],
        [planBandpass(250, { order: 7 }), 0],
        [planNotch(250), offset],
      ]) {
        for (const { channels } of [filterRecord(raw, plan), blockFilter(plan)(raw)])
          assert.ok(channels.pulse.every((value) => Math.abs(value - level) < 1.5));
      }
    });
  }

  it("leave a flat signal exactly flat", () => {
    const flat = recordOf(250, new Array(500).fill(512.3));
    for (const plan of [planBandpass(250), planNotch(250)])
      for (const { channels } of [filterRecord(flat, plan), blockFilter(plan)(flat)])
        assert.equal(new Set(channels.pulse).size, 1);
  });

  it("refuse a cutoff that was set at half the rate, and fit a default one", () => {
    assert.throws(() => planBandpass(40, { lowpass: 20 }), /below half the sample rate \(20 Hz\)/);
    assert.throws(() => planNotch(100, { frequency: 50 }), /below half the sample rate/);
    assert.throws(() => planBandpass(250, { highpass: 30 }), /must lie below the low-pass/);
    assert.match(planBandpass(25).notes[0], /lowered to 10 Hz/);
    const passed = filterRecord(recordOf(100, [1, 5, 2]), planNotch(100));
    assert.deepEqual(passed.channels.pulse, [1, 5, 2]);
    assert.match(passed.notes[0], /not filtered/);
  });
});
