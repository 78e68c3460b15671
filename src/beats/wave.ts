import { type Allocate, freshArray, withSamples } from "../core/signal/arrays";
import { gradient } from "../core/signal/extrema";
import { resample } from "../core/signal/resample";
import { designEdge, type EdgeOptions } from "../process/filters/design";
import { filterZeroPhase } from "../process/filters/zero-phase";

/** A smoothed channel, on which beats and their points are found. A position is a count of its points, with a fraction. */
export interface Wave {
  /** Points a second. */
  rate: number;
  level: Float64Array;
  /** The rise from one point to the next. */
  slope: Float64Array;
}

/** The wave on which beats are found. */
export interface BeatWave extends Wave {
  /** What the smoothing took away, at each point. */
  residual: Float64Array;
}

export interface WaveOptions {
  /** The low-pass edge. */
  hz?: number;
  /** The second order does not ring; the fourth shuts out the noise that two derivatives raise. */
  order?: 2 | 4;
  /** The least number of points that are kept for each cycle at `hz`. */
  pointsPerCycle?: number;
}

/** The band that best matches the marks of PPG-BP's annotators. */
export const SMOOTHING_HZ = 8.2;
/** Enough points to place a beat's foot and top within a millisecond or two, and enough for the APG's waves. */
const COARSE = 7;
const FINE = 18;
/** A slow signal is interpolated up to this share of the points that were asked for. */
const LEAST_DENSITY = 0.8;

/** How many samples make one point of the wave. It is below 1 for a slow signal. */
export function waveStep(rate: number, { hz = SMOOTHING_HZ, pointsPerCycle = FINE }: WaveOptions): number {
  const wanted = pointsPerCycle * hz;
  return rate >= wanted ? Math.floor(rate / wanted) : 1 / Math.ceil((LEAST_DENSITY * wanted) / rate);
}

function everyNth(step: number, x: Float64Array, kept: Float64Array): Float64Array {
  for (let i = 0; i < kept.length; i++) kept[i] = x[i * step];
  return kept;
}

/** In place. */
function subtract(x: Float64Array, taken: Float64Array): Float64Array {
  for (let i = 0; i < x.length; i++) x[i] -= taken[i];
  return x;
}

/** The samples at the rate at which they are smoothed, and how many of them make one point of the wave. */
function denseSamples(
  samples: ArrayLike<number>,
  sampleRate: number,
  rate: number,
): { dense: ArrayLike<number>; step: number } {
  return rate > sampleRate
    ? { dense: resample(samples, Math.round(rate / sampleRate)), step: 1 }
    : { dense: samples, step: Math.round(sampleRate / rate) };
}

/** In place. */
const smooth = (x: Float64Array, edge: Pick<EdgeOptions, "hz" | "rate" | "order">): Float64Array =>
  filterZeroPhase(x, { sections: designEdge({ pass: "lowpass", ...edge }), padding: "point" });

/** Smooths one channel's samples, taken at `sampleRate` a second, without delaying them. */
export function smoothWave(
  samples: ArrayLike<number>,
  sampleRate: number,
  options: WaveOptions = {},
  allocate: Allocate = freshArray,
): Wave {
  const { hz = SMOOTHING_HZ, order = 2 } = options;
  const rate = sampleRate / waveStep(sampleRate, options);
  const { dense, step } = denseSamples(samples, sampleRate, rate);
  const level = allocate(Math.ceil(dense.length / step));
  withSamples(dense, (x) => everyNth(step, smooth(x, { hz, rate: step * rate, order }), level));
  return { rate, level, slope: gradient(level, allocate(level.length)) };
}

export const BEAT_WAVE = { pointsPerCycle: COARSE };

export function beatWave(samples: ArrayLike<number>, sampleRate: number): BeatWave {
  const rate = sampleRate / waveStep(sampleRate, BEAT_WAVE);
  const { dense, step } = denseSamples(samples, sampleRate, rate);
  const points = Math.ceil(dense.length / step);
  return withSamples(dense, (x) => {
    const unsmoothed = everyNth(step, x, freshArray(points));
    smooth(x, { hz: SMOOTHING_HZ, rate: step * rate, order: 2 });
    const level = everyNth(step, x, freshArray(points));
    return { rate, level, slope: gradient(level), residual: subtract(unsmoothed, level) };
  });
}

function negated(x: Float64Array): Float64Array {
  const result = new Float64Array(x.length);
  for (let i = 0; i < x.length; i++) result[i] = 0 - x[i];
  return result;
}

export const inverted = ({ rate, level, slope, residual }: BeatWave): BeatWave => ({
  rate,
  level: negated(level),
  slope: negated(slope),
  residual: negated(residual),
});

/** About the time that a brisk upstroke takes. */
export const RISE_SECONDS = 0.1;

/** Writes into `slope` the mean slope over `seconds` around each point. Noise disturbs it less than the slope itself. */
export function meanSlope(
  { rate, level }: Wave,
  seconds = RISE_SECONDS,
  slope: Float64Array = new Float64Array(level.length),
): Float64Array {
  const half = (seconds * rate) / 2;
  const reach = Math.floor(half);
  const [inner, outer] = [(1 + reach - half) / (2 * half), (half - reach) / (2 * half)];
  const last = level.length - 1;
  for (let i = 0; i <= last; i++) {
    slope[i] =
      i > reach && i < last - reach
        ? inner * (level[i + reach] - level[i - reach]) +
          outer * (level[i + reach + 1] - level[i - reach - 1])
        : inner * (level[Math.min(last, i + reach)] - level[Math.max(0, i - reach)]) +
          outer * (level[Math.min(last, i + reach + 1)] - level[Math.max(0, i - reach - 1)]);
  }
  return slope;
}
