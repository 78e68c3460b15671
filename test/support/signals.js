const pulse = require("../../dist/src");
const { beatValue, beatWaves, peakTime } = require("../../dist/src/input/simulator/beat-shape");
const { SIMULATOR_DEFAULTS } = require("../../dist/src/input/simulator/options");

const recordOf = (rate, samples, rest = {}) =>
  pulse.readSignal({
    kind: "record",
    rate,
    channels: Array.isArray(samples) ? { pulse: samples } : samples,
    ...rest,
  });

const sampled = (rate, seconds, valueAt) =>
  Array.from({ length: Math.round(rate * seconds) }, (_, i) => valueAt(i / rate));

const sine =
  (hz, amplitude = 1) =>
  (time) =>
    amplitude * Math.sin(2 * Math.PI * hz * time);

const mapSamples = (record, map) => ({
  ...record,
  channels: Object.fromEntries(
    Object.entries(record.channels).map(([name, samples]) => [
      name,
      samples.map((value, i) => map(value, i / record.rate)),
    ]),
  ),
});

const filtered = (record) => pulse.filterRecord(record, pulse.planBandpass(record.rate));

/** Through the default bandpass and peak-detect. */
const withBeats = (record, options) => pulse.detectPeaks(filtered(record), options);

/** The record as blocks of `size` samples. */
function blocksOf(record, size) {
  const length = Object.values(record.channels)[0].length;
  return Array.from({ length: Math.ceil(length / size) }, (_, block) => ({
    ...record,
    kind: "block",
    start: (block * size) / record.rate,
    channels: Object.fromEntries(
      Object.entries(record.channels).map(([name, samples]) => [
        name,
        samples.slice(block * size, (block + 1) * size),
      ]),
    ),
  }));
}

/** Simulated beats with exactly these intervals. */
function withIntervals(intervals, { rate = 250, ...shape } = {}) {
  const waves = beatWaves({ ...SIMULATOR_DEFAULTS, bpm: 90, ...shape });
  const starts = intervals.reduce((times, interval) => [...times, times.at(-1) + interval], [0.2]);
  const samples = new Array(Math.round(rate * (starts.at(-1) + 0.8))).fill(0);
  for (const start of starts) {
    for (
      let i = Math.max(0, Math.floor((start - 0.5) * rate));
      i < Math.min(samples.length, (start + 2) * rate);
      i++
    )
      samples[i] += beatValue(waves, i / rate - start);
  }
  return {
    record: recordOf(rate, samples),
    truth: starts.map((start) => ({ start, peak: start + peakTime(waves) })),
    waves,
  };
}

/** A record without a wave, of intervals in ms. */
function listOf(intervals) {
  let time = 0;
  const beats = [0, ...intervals.map((ms) => (time += ms / 1000))].map((peak) => ({
    onset: null,
    peak,
    good: true,
  }));
  return require("../../dist/src").readSignal({
    kind: "record",
    content: "intervals",
    rate: 1000,
    channels: { pulse: [] },
    beats: { pulse: beats },
  });
}

module.exports = {
  listOf,
  recordOf,
  sampled,
  sine,
  mapSamples,
  filtered,
  withBeats,
  blocksOf,
  withIntervals,
};
