const assert = require("node:assert/strict");
const { measureBer, measureHarmonics, simulate } = require("../../../dist/src");
const { seededRandom } = require("../../../dist/src/core/random");
const { powerSpectrum } = require("../../../dist/src/core/signal/fourier");
const { filters: numpy } = require("../../fixtures/expected.json");
const { near } = require("../../support/checks");
const { recordOf, sampled, sine, withBeats } = require("../../support/signals");

const tones = (rate, seconds, ...parts) =>
  recordOf(
    rate,
    sampled(rate, seconds, (time) =>
      parts.reduce((total, [hz, amplitude]) => total + sine(hz, amplitude)(time), 512),
    ),
  );

describe("ber", () => {
  const bands = (record, options) => Object.values(measureBer(record, options).features);

  it("matches numpy's FFT on a length that is no power of two", () =>
    near(bands(recordOf(numpy.rate, numpy.x)), numpy.ber, 1e-8));

  it("splits two tones by their squared amplitudes, in a short record and a long one", () => {
    for (const seconds of [10, 1200])
      near(bands(tones(200, seconds, [3, 2], [9, 1])), [0, 80, 0, 0, 20, 0, 0, 0, 0, 0], 0.05);
    near(bands(tones(200, 10, [3, 2], [9, 1]), { edges: [1, 5, 30] }), [80, 20], 1e-6);
  });

  it("leaves gaps out", () => {
    const record = tones(200, 20, [3, 1]);
    record.channels.pulse.fill(9999, 1000, 2000);
    near(bands({ ...record, gaps: [{ from: 5, to: 10 }] })[1], 100, 1e-6);
  });

  it("gives null with a note beyond half the rate", () => {
    const { features, notes } = measureBer(tones(25, 10, [3, 1]));
    assert.deepEqual(
      Object.values(features).map((value) => value && Math.round(value)),
      [0, 100, 0, 0, 0, 0, null, null, null, null],
    );
    assert.match(notes[0], /beyond half the sample rate/);
  });
});

describe("harmonics", () => {
  it("measures a sum of sines", () => {
    const { features, spectra } = measureHarmonics(
      tones(250, 40, [1.23, 1], [2.46, 0.5], [3.69, 0.2], [12.3, 0.05]),
    );
    const centroid = (1.23 + 2.46 * 0.25 + 3.69 * 0.04 + 12.3 * 0.0025) / 1.2925;
    near(
      ["spectral_rate_bpm", "a1_a2", "a1_a3", "centroid_hz"].map((name) => features[`pulse_${name}`]),
      [73.8, 2, 5, centroid],
      0.03,
    );
    near(features.pulse_energy_ratio, 1.29 / 0.0025, 2);
    near(Math.max(...spectra.pulse.amplitudes), 1, 0.05);
  });

  it("gives the fundamental when a harmonic is taller, and is not misled by breathing", () => {
    const cases = [35, 50, 72, 110, 180].flatMap((bpm) =>
      [10, 60].flatMap((seconds) =>
        [{ shape: "piezo" }, { breathing: 0.6 }].map((options) => ({ bpm, seconds, ...options })),
      ),
    );
    for (const options of cases)
      near(
        measureHarmonics(withBeats(simulate(options).record)).features.pulse_spectral_rate_bpm,
        options.bpm,
        0.05 * options.bpm,
        JSON.stringify(options),
      );
  });

  it("is not misled by breathing at a half or a third of the pulse rate", () => {
    for (const breathsHz of [0.55, 0.825]) {
      const { record } = simulate({ seconds: 10, bpm: 99, variability: 0, breathing: 0 });
      const pulse = record.channels.pulse.map((value, i) => {
        const breath = Math.sin((2 * Math.PI * breathsHz * i) / record.rate);
        return value * (1 + 0.25 * breath) + 0.1 * breath;
      });
      near(measureHarmonics({ ...record, channels: { pulse } }).features.pulse_spectral_rate_bpm, 99, 1);
    }
  });

  it("gives no rate for noise", () => {
    const { features, notes } = measureHarmonics(recordOf(125, sampled(125, 20, seededRandom(1).normal)));
    assert.equal(features.pulse_spectral_rate_bpm, null);
    assert.match(notes.join(), /no pulse/);
  });
});

describe("the power spectrum", () => {
  it("is the plain DFT's for odd, even and prime lengths, and for any number of bins", () => {
    for (const length of [5, 6, 64, 97, 100, 255, 1000]) {
      const x = Float64Array.from({ length }, (_, n) => Math.sin(n * n) + 0.3);
      const part = (wave, k) =>
        x.reduce((total, value, n) => total + value * wave((2 * Math.PI * k * n) / length), 0);
      for (const bins of [1, 3, Math.floor(length / 2) + 1]) {
        const plain = Array.from({ length: bins }, (_, k) => part(Math.cos, k) ** 2 + part(Math.sin, k) ** 2);
        near([...powerSpectrum(x, bins)], plain, 1e-6, `${bins} bins of ${length}`);
      }
    }
  });
});
