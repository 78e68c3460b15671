// What speaks for and against a pulse, measured on each beat.
import { median } from "../core/maths/descriptive";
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

/** Of the slope from `from` to `to`: its skewness, and its match with the slope `lag` points later. */
function slopeEvidence(
  slope: Float64Array,
  from: number,
  to: number,
  lag: number,
): [asymmetry: number, periodicity: number] {
  const count = to - from;
  let centre = 0;
  let otherCentre = 0;
  for (let i = from; i < to; i++) {
    centre += slope[i];
    otherCentre += slope[i + lag];
  }
  centre /= count;
  otherCentre /= count;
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
  return [
    cubes / count / (variance * Math.sqrt(variance)) || 0,
    (2 * products) / (squares + otherSquares) || 0,
  ];
}

function hasRival(slope: Float64Array, from: number, to: number, upstroke: number): boolean {
  const own = slope[upstroke];
  for (let i = Math.max(1, from); i < to - 1; i++) {
    if (Math.abs(slope[i] - own) >= RIVAL_TOLERANCE * own || Math.abs(i - upstroke) <= 1) continue;
    if (slope[i] > slope[i - 1] && slope[i] >= slope[i + 1]) return true;
  }
  return false;
}

function residualEvidence(
  { level, residual }: BeatWave,
  from: number,
  to: number,
): [signalToNoise: number, abruptness: number] {
  let low = Infinity;
  let high = -Infinity;
  let total = 0;
  let spike = 0;
  for (let i = from; i < to; i++) {
    const size = Math.abs(residual[i]);
    if (level[i] < low) low = level[i];
    if (level[i] > high) high = level[i];
    if (size > spike) spike = size;
    total += size;
  }
  const noise = total / (to - from);
  return [(high - low) / noise || 0, Math.max(0, spike - NOISE_CREST * noise) / (high - low) || 0];
}

/** `upstrokes` are the beats' positions on the wave, in order. */
export function gatherEvidence(
  wave: BeatWave,
  { brisk, steady: slope }: Slopes,
  upstrokes: readonly number[],
): Evidence {
  const count = upstrokes.length;
  const points = upstrokes.map(Math.round);
  const column = (): Float64Array => new Float64Array(count);
  const intervals = column().map(
    (_, beat) => upstrokes[beat + 1] - upstrokes[beat] || upstrokes[beat] - upstrokes[beat - 1] || wave.rate,
  );
  const usualIntervals = runningMedians(intervals);
  const steepness = column().map((_, beat) => Math.abs(slope[points[beat]]));
  const usualSteepness = runningMedians(steepness);
  const evidence = {
    // Likeness also rates the shape, so it must see the noise that the steady slope hides.
    likeness: likeness(brisk, wave.rate, points),
    periodicity: column(),
    asymmetry: column(),
    signalToNoise: column(),
    abruptness: column(),
    size: steepness.map((own, beat) => own / usualSteepness[beat]),
    period: usualIntervals.map((interval) => interval / wave.rate),
  };
  const leastSpan = Math.round(LEAST_RESIDUAL_SECONDS * wave.rate);
  for (let beat = 0; beat < count; beat++) {
    const period = Math.round(usualIntervals[beat]);
    const start = points[beat] - Math.round(LEAD * period);
    const [from, to] = [Math.max(0, start), Math.min(slope.length, start + period)];
    [evidence.signalToNoise[beat], evidence.abruptness[beat]] = residualEvidence(
      wave,
      from,
      Math.min(slope.length, start + Math.max(period, leastSpan)),
    );
    // The last beat is compared with the wave before it.
    [evidence.asymmetry[beat], evidence.periodicity[beat]] =
      beat < count - 1
        ? slopeEvidence(slope, from, Math.min(to, slope.length - period), period)
        : slopeEvidence(slope, Math.max(from, period), to, -period);
    if (hasRival(slope, from, to, points[beat]))
      evidence.periodicity[beat] = Math.min(0, evidence.periodicity[beat]);
  }
  return evidence;
}
