import { withSamples } from "../core/signal/arrays";
import { gradient } from "../core/signal/extrema";
import { resample } from "../core/signal/resample";
import { designEdge } from "../process/filters/design";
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

function keepEvery(step: number, from: Float64Array, into: Float64Array): void {
  for (let i = 0; i < into.length; i++) into[i] = from[i * step];
}

function residualOf(samples: ArrayLike<number>, step: number, level: Float64Array): Float64Array {
  const residual = new Float64Array(level.length);
  for (let i = 0; i < level.length; i++) residual[i] = samples[i * step] - level[i];
  return residual;
}

/** The wave, with the samples that were smoothed and how many of them make one of its points. */
function smoothed(
  samples: ArrayLike<number>,
  sampleRate: number,
  options: WaveOptions,
): { wave: Wave; dense: ArrayLike<number>; step: number } {
  const { hz = SMOOTHING_HZ, order = 2 } = options;
  const rate = sampleRate / waveStep(sampleRate, options);
  const dense = rate > sampleRate ? resample(samples, Math.round(rate / sampleRate)) : samples;
  const step = Math.max(1, Math.round(sampleRate / rate));
  const sections = designEdge({ pass: "lowpass", hz, rate: step * rate, order });
  const level = new Float64Array(Math.ceil(dense.length / step));
  withSamples(dense, (smooth) => {
    filterZeroPhase(smooth, { sections, padding: "point" });
    keepEvery(step, smooth, level);
  });
  return { wave: { rate, level, slope: gradient(level) }, dense, step };
}

/** Smooths one channel's samples, taken at `sampleRate` a second, without delaying them. */
export const smoothWave = (samples: ArrayLike<number>, sampleRate: number, options: WaveOptions = {}): Wave =>
  smoothed(samples, sampleRate, options).wave;

export const BEAT_WAVE = { pointsPerCycle: COARSE };

export function beatWave(samples: ArrayLike<number>, sampleRate: number): BeatWave {
  const { wave, dense, step } = smoothed(samples, sampleRate, BEAT_WAVE);
  return { ...wave, residual: residualOf(dense, step, wave.level) };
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
