import { vertex } from "../core/signal/extrema";
import type { Wave } from "./wave";

/** The steepest point of a rise, which may be a beat. */
export interface Upstroke {
  /** In seconds from the wave's start. */
  time: number;
  steepness: number;
  /** From 0 to 1: its steepness against the steepest rises around it. */
  strength: number;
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

/** For each upstroke, the greatest steepness within reach on one side of it, itself included. */
function steepestBeside(upstrokes: readonly Upstroke[], side: "before" | "after"): Float64Array {
  const count = upstrokes.length;
  const steepest = new Float64Array(count);
  const queue = new Int32Array(count);
  for (let n = 0, head = 0, tail = 0; n < count; n++) {
    const i = side === "before" ? n : count - 1 - n;
    while (tail > head && upstrokes[queue[tail - 1]].steepness <= upstrokes[i].steepness) tail--;
    queue[tail++] = i;
    while (Math.abs(upstrokes[queue[head]].time - upstrokes[i].time) > REACH_SECONDS) head++;
    steepest[i] = upstrokes[queue[head]].steepness;
  }
  return steepest;
}

/** Every rise of a pulse wave that could be a beat. `slope` is the wave's mean slope. */
export function findUpstrokes({ rate, level }: Wave, slope: Float64Array): Upstroke[] {
  const last = slope.length - 1;
  const reach = Math.round(BASELINE_SECONDS * rate);
  const upstrokes: Upstroke[] = [];
  for (let i = 1; i < last; i++) {
    if (!(slope[i] > slope[i - 1] && slope[i] >= slope[i + 1])) continue;
    const baseline = (level[Math.min(last, i + reach)] - level[Math.max(0, i - reach)]) / (2 * reach);
    const steepness = slope[i] - BASELINE_SHARE * baseline;
    if (steepness > ROUNDING * Math.abs(level[i]))
      upstrokes.push({ time: vertex(slope, i) / rate, steepness, strength: 0 });
  }
  const before = steepestBeside(upstrokes, "before");
  const after = steepestBeside(upstrokes, "after");
  // The quieter side sets the scale, so neither a jolt nor a change of gain hides the beats beside it.
  upstrokes.forEach((upstroke, i) => {
    const larger = Math.max(before[i], after[i]);
    const left = upstroke.time < REACH_SECONDS ? larger : before[i];
    const right = last / rate - upstroke.time < REACH_SECONDS ? larger : after[i];
    upstroke.strength = upstroke.steepness / Math.max(Math.min(left, right), LEAST_SCALE * larger);
  });
  return upstrokes.filter(({ strength }) => strength > LEAST_STRENGTH);
}
