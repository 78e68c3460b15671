// What speaks for and against a pulse, measured on each beat.
import { median } from "../core/maths/descriptive";
import { nearestIndex } from "../core/signal/extrema";
import { likeness } from "./likeness";
import type { Slopes } from "./slopes";
import type { BeatWave } from "./wave";

/** One value of each kind for each beat. */
export interface Evidence {
  /** From 0 to 1: how well its slope matches its neighbours', whenever they come. */
  likeness: Float64Array;
  /** From -1 to 1: how well it matches the wave one usual interval away. Noise has none, and nor has fibrillation. */
  periodicity: Float64Array;
  /** The skewness of its slope. A pulse rises faster than it falls; noise and the swing of an arm do not. */
  asymmetry: Float64Array;
  /** Its height over the mean size of what smoothing took away. What is left of mains hum has next to none. */
  signalToNoise: Float64Array;
  /** The largest spike that smoothing took away, over its height. An ECG, a click and a converter's step have much. */
  abruptness: Float64Array;
  /** Its upstroke's steepness over the usual one's. A jolt has much. */
  size: Float64Array;
  /** The usual interval around it, in seconds. */
  period: Float64Array;
}

/** What is usual is the median over this many beats, and is taken anew at every few. */
const USUAL_BEATS = 13;
const RENEW_BEATS = 4;
/** A beat begins this share of an interval before its upstroke. */
const LEAD = 0.3;
/** A wave with a second rise as steep, to within this share, repeats within the period: it is a faster oscillation. */
const RIVAL_TOLERANCE = 0.1;
/** Spikes are looked for over at least this time, so that an ECG's T wave, taken for a beat, still shows the next R. */
const LEAST_RESIDUAL_SECONDS = 0.6;
/** Random noise seldom exceeds this many times its mean size within one beat. */
const NOISE_CREST = 3;

function runningMedians(values: Float64Array): Float64Array {
  const medians = new Float64Array(values.length);
  for (let at = 0; at < values.length; at += RENEW_BEATS) {
    const centred = at + Math.round((RENEW_BEATS - USUAL_BEATS) / 2);
    const from = Math.max(0, Math.min(centred, values.length - USUAL_BEATS));
    medians.fill(median(values.subarray(from, from + USUAL_BEATS)), at, at + RENEW_BEATS);
  }
  return medians;
}

/** Where a beat begins, whose upstroke is at `point` and whose period is `period` points. */
const startOf = (point: number, period: number): number => point - nearestIndex(LEAD * period);

/** Writes the skewness of each beat's slope, and its match with the slope one period later. */
function measureSlopes(
  slope: Float64Array,
  points: Int32Array,
  periods: Int32Array,
  asymmetry: Float64Array,
  periodicity: Float64Array,
): void {
  for (let beat = 0; beat < points.length; beat++) {
    const start = startOf(points[beat], periods[beat]);
    const end = Math.min(slope.length, start + periods[beat]);
    // The last beat is compared with the wave before it.
    const lag = (beat < points.length - 1 ? 1 : -1) * periods[beat];
    const from = Math.max(0, start, 0 - lag);
    const to = Math.min(end, slope.length - lag);
    const count = to - from;
    const centre = meanBetween(slope, from, to);
    const otherCentre = meanBetween(slope, from + lag, to + lag);
    let squares = 0;
    let cubes = 0;
    let products = 0;
    let otherSquares = 0;
    for (let i = from; i < to; i++) {
      const own = slope[i] - centre;
      const other = slope[i + lag] - otherCentre;
      squares += own * own;
      cubes += own * own * own;
      products += own * other;
      otherSquares += other * other;
    }
    const variance = squares / count;
    const match = (2 * products) / (squares + otherSquares) || 0;
    asymmetry[beat] = cubes / count / (variance * Math.sqrt(variance)) || 0;
    periodicity[beat] = Math.min(match, hasRival(slope, start, end, points[beat]) ? 0 : 1);
  }
}

function meanBetween(x: Float64Array, from: number, to: number): number {
  let total = 0;
  for (let i = from; i < to; i++) total += x[i];
  return total / (to - from);
}

function hasRival(slope: Float64Array, from: number, to: number, upstroke: number): boolean {
  const own = slope[upstroke];
  for (let i = Math.max(1, from); i < to - 1; i++) {
    if (Math.abs(slope[i] - own) >= RIVAL_TOLERANCE * own || Math.abs(i - upstroke) <= 1) continue;
    if (slope[i] > slope[i - 1] && slope[i] >= slope[i + 1]) return true;
  }
  return false;
}

/** Writes each beat's ratio of signal to noise, and its abruptness. */
function measureResiduals(
  level: Float64Array,
  residual: Float64Array,
  points: Int32Array,
  periods: Int32Array,
  leastSpan: number,
  signalToNoise: Float64Array,
  abruptness: Float64Array,
): void {
  for (let beat = 0; beat < points.length; beat++) {
    const start = startOf(points[beat], periods[beat]);
    const from = Math.max(0, start);
    const to = Math.min(level.length, start + Math.max(periods[beat], leastSpan));
    let low = Infinity;
    let high = -Infinity;
    let total = 0;
    let spike = 0;
    for (let i = from; i < to; i++) {
      const size = residual[i];
      if (level[i] < low) low = level[i];
      if (level[i] > high) high = level[i];
      if (size > spike) spike = size;
      total += size;
    }
    const noise = total / (to - from);
    signalToNoise[beat] = (high - low) / noise || 0;
    abruptness[beat] = Math.max(0, spike - NOISE_CREST * noise) / (high - low) || 0;
  }
}

/** The points from each beat to the next. The last beat has the interval before it, and a lone one `usual`. */
function intervalsOf(upstrokes: Float64Array, usual: number): Float64Array {
  const last = upstrokes.length - 1;
  return upstrokes.map(
    (own, beat) =>
      upstrokes[Math.min(last, beat + 1)] - own || own - upstrokes[Math.max(0, beat - 1)] || usual,
  );
}

const nearestIndices = (positions: Float64Array): Int32Array => new Int32Array(positions.map(nearestIndex));

/** `upstrokes` are the beats' positions on the wave, in order. */
export function gatherEvidence(
  { rate, level, residual }: BeatWave,
  { brisk, steady }: Slopes,
  upstrokes: Float64Array,
): Evidence {
  const column = (): Float64Array => new Float64Array(upstrokes.length);
  const [periodicity, asymmetry, signalToNoise, abruptness] = [column(), column(), column(), column()];
  const points = nearestIndices(upstrokes);
  const usualIntervals = runningMedians(intervalsOf(upstrokes, rate));
  const periods = nearestIndices(usualIntervals);
  const steepness = column().map((_, beat) => Math.abs(steady[points[beat]]));
  const usualSteepness = runningMedians(steepness);
  const leastSpan = nearestIndex(LEAST_RESIDUAL_SECONDS * rate);
  measureSlopes(steady, points, periods, asymmetry, periodicity);
  measureResiduals(level, residual, points, periods, leastSpan, signalToNoise, abruptness);
  return {
    // Likeness also rates the shape, so it must see the noise that the steady slope hides.
    likeness: likeness(brisk, rate, points),
    periodicity,
    asymmetry,
    signalToNoise,
    abruptness,
    size: steepness.map((own, beat) => own / usualSteepness[beat]),
    period: usualIntervals.map((interval) => interval / rate),
  };
}
