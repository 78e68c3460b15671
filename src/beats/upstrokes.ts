import { turningPoints, vertex } from "../core/signal/extrema";
import type { Wave } from "./wave";

/** The steepest points of the rises that may be beats, in order. */
export interface Upstrokes {
  /** In seconds from the wave's start. */
  times: Float64Array;
  /** From 0 to 1: each one's steepness against the steepest rises around it. */
  strengths: Float64Array;
}

/** This share of the slope within this time is taken off, so that a small beat on a falling wave still counts. */
const BASELINE_SHARE = 0.3;
const BASELINE_SECONDS = 0.33;
/** Long enough to reach the next beat at 30 a minute. */
const REACH_SECONDS = 2.2;
/** A rise with less than this share of the steepness around it is a ripple. */
const LEAST_STRENGTH = 0.04;
/** A quiet side sets the scale only down to this share of the other's, or a flat span's ripples would be beats. */
const LEAST_SCALE = 0.02;
/** A slope below this share of the level is rounding. */
const ROUNDING = 1e-11;

/** For each rise, the greatest steepness within reach on one side of it, itself included. `side` is -1 for before. */
function steepestBeside(times: Float64Array, steepness: Float64Array, side: 1 | -1): Float64Array {
  const steepest = new Float64Array(times.length);
  for (let i = 0; i < times.length; i++) {
    let most = steepness[i];
    for (
      let j = i + side;
      j >= 0 && j < times.length && side * (times[j] - times[i]) <= REACH_SECONDS;
      j += side
    )
      most = Math.max(most, steepness[j]);
    steepest[i] = most;
  }
  return steepest;
}

/** Writes the time and steepness of each of the slope's `tops` that is a rise, and gives their number. */
function measureRises(
  { rate, level }: Wave,
  slope: Float64Array,
  tops: readonly number[],
  times: Float64Array,
  steepness: Float64Array,
): number {
  const last = slope.length - 1;
  const reach = Math.round(BASELINE_SECONDS * rate);
  let count = 0;
  for (let top = 0; top < tops.length; top++) {
    const i = tops[top];
    const baseline = (level[Math.min(last, i + reach)] - level[Math.max(0, i - reach)]) / (2 * reach);
    steepness[count] = slope[i] - BASELINE_SHARE * baseline;
    if (steepness[count] > ROUNDING * Math.abs(level[i])) times[count++] = vertex(slope, i) / rate;
  }
  return count;
}

/** Keeps the rises that are no ripples at the front, with strength in place of steepness, and gives their number. */
function keepStrong(times: Float64Array, values: Float64Array, seconds: number): number {
  const before = steepestBeside(times, values, -1);
  const after = steepestBeside(times, values, 1);
  let count = 0;
  for (let i = 0; i < times.length; i++) {
    // The quieter side sets the scale, so neither a jolt nor a change of gain hides the beats beside it.
    const larger = Math.max(before[i], after[i]);
    const left = times[i] < REACH_SECONDS ? larger : before[i];
    const right = seconds - times[i] < REACH_SECONDS ? larger : after[i];
    values[count] = values[i] / Math.max(Math.min(left, right), LEAST_SCALE * larger);
    times[count] = times[i];
    if (values[count] > LEAST_STRENGTH) count++;
  }
  return count;
}

/** Every rise of a pulse wave that could be a beat. `slope` is the wave's mean slope. */
export function findUpstrokes(wave: Wave, slope: Float64Array): Upstrokes {
  const tops = turningPoints(slope, 0, slope.length, 1);
  const [times, values] = [new Float64Array(tops.length), new Float64Array(tops.length)];
  const rises = measureRises(wave, slope, tops, times, values);
  const count = keepStrong(times.subarray(0, rises), values, (slope.length - 1) / wave.rate);
  return { times: times.subarray(0, count), strengths: values.subarray(0, count) };
}
