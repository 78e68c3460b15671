import { toSamples } from "../core/signal/arrays";
import { nearestIndex, turningPoints, vertex } from "../core/signal/extrema";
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

/** The slope at a point, less a share of the level's slope over `reach` points to either side. */
function steepnessAt(level: Float64Array, slope: Float64Array, at: number, reach: number): number {
  const change = level[Math.min(level.length - 1, at + reach)] - level[Math.max(0, at - reach)];
  return slope[at] - BASELINE_SHARE * (change / (2 * reach));
}

/** The quieter side sets the scale, so neither a jolt nor a change of gain hides the beats beside it. */
function scaleBetween(before: number, after: number, secondsBefore: number, secondsAfter: number): number {
  const larger = Math.max(before, after);
  const left = secondsBefore < REACH_SECONDS ? larger : before;
  const right = secondsAfter < REACH_SECONDS ? larger : after;
  return Math.max(Math.min(left, right), LEAST_SCALE * larger);
}

/** Every rise of a pulse wave that could be a beat. `slope` is the wave's mean slope. */
export function findUpstrokes({ rate, level }: Wave, slope: Float64Array): Upstrokes {
  const reach = nearestIndex(BASELINE_SECONDS * rate);
  const seconds = (slope.length - 1) / rate;
  const rises = turningPoints(slope, 0, slope.length, 1).filter(
    (top) => steepnessAt(level, slope, top, reach) > ROUNDING * Math.abs(level[top]),
  );
  const times = toSamples(rises.map((top) => vertex(slope, top) / rate));
  const steepness = toSamples(rises.map((top) => steepnessAt(level, slope, top, reach)));
  const [before, after] = [steepestBeside(times, steepness, -1), steepestBeside(times, steepness, 1)];
  const strengths = steepness.map(
    (own, i) => own / scaleBetween(before[i], after[i], times[i], seconds - times[i]),
  );
  const isStrong = (_: number, i: number): boolean => strengths[i] > LEAST_STRENGTH;
  return { times: times.filter(isStrong), strengths: strengths.filter(isStrong) };
}
