const assert = require("node:assert/strict");
const { blockFilter, detectPeaks, livePeaks, planBandpass, simulate } = require("../../dist/src");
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

/** Asserts one beat for each true one and no other, except where `excused` says. */
function assertBeats(beats, truth, { tolerance = 0.04, excused = () => false, good = false } = {}) {
  const lacks = (list, peak) =>
    !excused(peak) &&
    !list.some((other) => Math.abs(other.peak - peak) <= tolerance && (!good || other.good !== false));
  const times = (list) => list.map(({ peak }) => peak.toFixed(2));
  assert.deepEqual(
    {
      missed: times(truth.filter(({ peak }) => lacks(beats, peak))),
      false: times(beats.filter(({ peak }) => lacks(truth, peak))),
    },
    { missed: [], false: [] },
  );
}

const trueRate = (truth) => (60 * (truth.length - 1)) / (truth.at(-1).peak - truth[0].peak);
const nearEnd = (seconds) => (time) => time > seconds - 0.15;

function live(record, size, options) {
  const filter = blockFilter(planBandpass(record.rate));
  const blocks = blocksOf(record, size).map(filter);
  const detect = livePeaks(blocks[0], options);
  return blocks.map((block, index) => detect(block, index === blocks.length - 1));
}

describe("beats", () => {
  for (const bpm of [30, 45, 72, 120, 170, 220]) {
    it(`are found at ${bpm} a minute, from 20 Hz to 10 kHz`, () => {
      for (const rate of [20, 50, 125, 1000, 10_000]) {
        const seconds = rate > 1000 ? 8 : 20;
        const { record, truth } = simulate({ seconds, rate, bpm, seed: rate });
        const found = withBeats(record);
        assertBeats(found.beats.pulse, truth, { excused: nearEnd(seconds) });
        near(found.features.pulse_rate_bpm, trueRate(truth), 0.015 * bpm, `the rate at ${rate} Hz`);
      }
    });
  }

  it("do not depend on the unit, offset or gain", () => {
    const { record } = simulate({ seconds: 15 });
    const peaks = (signal) => withBeats(signal).beats.pulse.map(({ peak }) => peak);
    for (const [gain, offset] of [
      [1e-9, 0],
      [300, 130_000],
      [1e9, -5],
    ])
      near(peaks(mapSamples(record, (value) => gain * value + offset)), peaks(record), 1e-5);
  });

  it("are not doubled by a strong second wave, nor halved by alternans", () => {
    for (const options of [
      { bpm: 50, dicrotic: 0.8, tidal: 0.2 },
      { bpm: 75, dicrotic: 0.7 },
      { bpm: 110, dicrotic: 0.6, shape: "pressure" },
      { bpm: 150, alternans: 0.35 },
    ]) {
      const { record, truth } = simulate({ seconds: 30, ...options });
      assertBeats(withBeats(record).beats.pulse, truth, { excused: nearEnd(30) });
    }
  });

  it("follow an irregular rhythm, and call it good", () => {
    const random = seededRandom(3);
    const rhythms = [
      (i) => (i % 9 === 4 ? 0.5 : i % 9 === 5 ? 1.2 : 0.85),
      (i) => (i % 2 ? 0.5 : 1.1),
      (i) => (i % 8 === 3 ? 1.7 : 0.85),
      (i) => (i < 20 ? 1 : 0.5),
      () => 0.45 + 0.7 * random.uniform(),
    ];
    for (const interval of rhythms) {
      const { record, truth } = withIntervals(Array.from({ length: 50 }, (_, i) => interval(i)));
      assertBeats(withBeats(record).beats.pulse, truth, { good: true });
    }
  });

  it("turn an upside-down signal upright, unless told not to", () => {
    const { record, truth } = simulate({ seconds: 12 });
    const raw = mapSamples(record, (value) => 130_000 - 500 * value);
    const found = withBeats(raw);
    assertBeats(found.beats.pulse, truth, { excused: nearEnd(12) });
    near(
      found.channels.pulse,
      withBeats(record).channels.pulse.map((value) => 500 * value),
      1e-3,
    );
    assert.match(found.notes.join(), /upside down/);
    assert.doesNotMatch(withBeats(raw, { polarity: "upright" }).notes.join(), /upside down/);
    assert.match(withBeats(record, { polarity: "inverted" }).notes.join(), /upside down/);
  });

  it("are found in a piezo signal, either way up", () => {
    for (const bpm of [40, 72, 140, 200]) {
      for (const sign of [1, -1]) {
        const { record, truth } = simulate({ seconds: 20, shape: "piezo", bpm, gains: [sign] });
        const found = withBeats(record);
        assertBeats(found.beats.pulse, truth, { tolerance: 0.08, excused: nearEnd(20) });
        assert.equal(/upside down/.test(found.notes), sign < 0, `${bpm} a minute`);
        assert.match(found.notes.join(), /piezo/);
      }
    }
  });

  const during = (from, to, damage) => (value, time) =>
    time >= from && time < to ? damage(value, time) : value;
  const DAMAGE = {
    hum: [(value, time) => value + sine(50, 2)(time), 0, 0],
    "breathing wander": [(value, time) => value + sine(0.25, 3)(time), 0, 0],
    "a twentyfold rise": [during(15, 99, (value) => 20 * value), 14, 18],
    "a twentyfold fall": [during(0, 15, (value) => 20 * value), 14.5, 18],
    "a jolt": [
      during(15, 15.4, (value, time) => value + 30 * Math.sin((Math.PI * (time - 15)) / 0.4)),
      14,
      18.4,
    ],
    "a start-up jump": [during(0, 0.1, (value) => value - 100), 0, 3.1],
    clipping: [during(12, 18, (value) => Math.min(0.6, value)), 12, 18],
    "a flat span": [during(12, 18, () => 0.2), 11.7, 18.5],
  };
  for (const [name, [damage, from, to]] of Object.entries(DAMAGE)) {
    it(`outside ${name} are untouched, on a record and live`, () => {
      for (const seed of [1, 2, 3]) {
        const { record, truth } = simulate({ seconds: 30, seed, bpm: 60 + 10 * seed });
        const excused = (time) => (time >= from && time <= to) || time > 29.7;
        const found = withBeats(mapSamples(record, damage));
        assertBeats(found.beats.pulse, truth, { excused });
        near(found.features.pulse_rate_bpm, trueRate(truth), 2);
        assertBeats(
          live(mapSamples(record, damage), 25).flatMap(({ beats }) => beats.pulse),
          truth,
          {
            tolerance: 0.06,
            excused: (time) => excused(time) || (to > 0 && time > from && time < to + 1) || time < 0.5,
          },
        );
      }
    });
  }

  it("are not reported in a gap, and the rate leaves it out", () => {
    const { record, truth } = simulate({ seconds: 30, variability: 0 });
    const found = withBeats({ ...record, gaps: [{ from: 10, to: 14 }] });
    assertBeats(
      found.beats.pulse,
      truth.filter(({ peak }) => peak < 10 || peak > 14),
      { excused: nearEnd(30) },
    );
    near(found.features.pulse_rate_bpm, 72, 0.1);
  });

  it("are found in a 2 s clip, and at both ends of a record", () => {
    for (let seed = 1; seed <= 20; seed++) {
      const { record, truth } = simulate({ seconds: 2, rate: 1000, seed, bpm: 60 + 2 * seed, noise: 0.02 });
      const found = withBeats(record);
      assertBeats(found.beats.pulse, truth, { excused: nearEnd(2) });
      near(found.features.pulse_rate_bpm, 60 + 2 * seed, 9);
    }
  });

  const walk = (random) => {
    let level = 0;
    return () => (level += random.normal());
  };
  const NO_PULSE = {
    flat: (random) =>
      (
        (level) => () =>
          level
      )(1000 * random.uniform()),
    "white noise": (random) => random.normal,
    "a random walk": walk,
    "smooth noise": (random) =>
      (
        (first, second) => () =>
          (second = 0.95 * second + (first = 0.95 * first + random.normal()))
      )(0, 0),
    "a flickering last bit": (random) => () => 512 + Math.round(0.18 * random.normal()),
    "slow drift": (random) =>
      (
        (slope, hz) => (time) =>
          512 + slope * time + sine(hz, 20)(time)
      )(random.normal(), 0.02 + 0.25 * random.uniform()),
    "a converter's steps": (random) =>
      (
        (slope) => (time) =>
          Math.round(512 + slope * time)
      )(0.5 + 1.5 * random.uniform()),
    hum: (random) => sine((random.below(2) ? 50 : 60) + 0.1 * random.normal(), 100),
    "an unplugged input": (random) =>
      (
        (drift, hum) => (time) =>
          Math.round(300 + 0.2 * drift() + hum(time) + random.normal())
      )(walk(random), sine(50.03, 40)),
  };
  for (const [name, make] of Object.entries(NO_PULSE)) {
    it(`give no rate for ${name}`, () => {
      const invented = [];
      for (let seed = 1; seed <= 100; seed++) {
        const rate = [125, 250, 500][seed % 3];
        const record = recordOf(rate, sampled(rate, seed <= 3 ? 300 : 10, make(seededRandom(seed))));
        for (const { features, notes, beats } of [withBeats(record), detectPeaks(record)]) {
          if (
            features.pulse_rate_bpm !== null ||
            !/no pulse/.test(notes) ||
            beats.pulse.some(({ good }) => good)
          )
            invented.push(seed);
        }
      }
      for (const seed of [1, 2, 3]) {
        const blocks = live(recordOf(250, sampled(250, 40, make(seededRandom(seed)))), 250);
        if (blocks.some(({ start, features }) => start > 5 && features.pulse_rate_bpm !== null))
          invented.push(`live ${seed}`);
      }
      assert.deepEqual(invented, []);
    });
  }

  it("score a noisy signal lower than a clean one", () => {
    const [clean, noisy, moved] = [{}, { noise: 0.3 }, { motion: 4 }].map(
      (options) => withBeats(simulate({ seconds: 40, ...options }).record).features.pulse_quality,
    );
    assert.ok(clean > 0.97 && noisy < clean - 0.03 && moved < 0.9, `${[clean, noisy, moved]}`);
  });

  for (const method of ["kadarmandalgi", "elgendi"]) {
    it(`are found by the ${method} method`, () => {
      const { record, truth } = simulate({ seconds: 30, dicrotic: 0.2 });
      assertBeats(withBeats(record, { method }).beats.pulse, truth, { excused: nearEnd(30) });
    });
  }

  it("come once and soon on blocks, however these are cut", () => {
    const { record, truth } = simulate({ seconds: 40, gains: [-1], offset: 512 });
    const [fine, coarse] = [7, 1000].map((size) => live(record, size));
    assert.deepEqual(
      fine.flatMap(({ beats }) => beats.pulse),
      coarse.flatMap(({ beats }) => beats.pulse),
    );
    assertBeats(
      fine.flatMap(({ beats }) => beats.pulse),
      truth,
      { excused: nearEnd(40) },
    );
    for (const { start, beats } of fine)
      for (const { peak } of beats.pulse) assert.ok(peak < 2 || start - peak < 1.4);
    assert.match(fine.at(-1).notes.join(), /upside down/);
  });
});
