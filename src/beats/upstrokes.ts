import { vertex } from "../signal/extrema";
import type { Trace } from "./trace";

/** The steepest point of a rise, which may be a beat. */
export interface Upstroke {
  index: number;
  time: number;
  steepness: number;
  /** From 0 to 1: its steepness against the steepest rises around it. */
  strength: number;
}

/** Some of the surrounding slope is taken off, so that a small beat on a falling wave still counts. */
const BASELINE_SECONDS = 0.33,
  BASELINE_SHARE = 0.3;
/** Long enough to reach the next beat at 30 a minute. */
const REACH_SECONDS = 2.2;
const LEAST_SCALE = 0.02,
  LEAST_STRENGTH = 0.04;

function steepestWithin(upstrokes: readonly Upstroke[], seconds: number, direction: 1 | -1): Float64Array {
  const count = upstrokes.length;
  const steepest = new Float64Array(count);
  const queue = new Int32Array(count);
  for (let n = 0, head = 0, tail = 0; n < count; n++) {
    const i = direction < 0 ? n : count - 1 - n;
    while (tail > head && upstrokes[queue[tail - 1]].steepness <= upstrokes[i].steepness) tail--;
    queue[tail++] = i;
    while (Math.abs(upstrokes[queue[head]].time - upstrokes[i].time) > seconds) head++;
    steepest[i] = upstrokes[queue[head]].steepness;
  }
  return steepest;
}

export function findUpstrokes({ rate, level, slope }: Trace): Upstroke[] {
  const last = slope.length - 1;
  const reach = Math.round(BASELINE_SECONDS * rate);
  const upstrokes: Upstroke[] = [];
  for (let index = 1; index < last; index++) {
    if (!(slope[index] > slope[index - 1] && slope[index] >= slope[index + 1])) continue;
    const from = Math.max(0, index - reach),
      to = Math.min(last, index + reach);
    const steepness = slope[index] - (BASELINE_SHARE * (level[to] - level[from])) / (2 * reach);
    if (steepness > 1e-11 * Math.abs(level[index]))
      upstrokes.push({ index, time: vertex(slope, index) / rate, steepness, strength: 0 });
  }
  const before = steepestWithin(upstrokes, REACH_SECONDS, -1);
  const after = steepestWithin(upstrokes, REACH_SECONDS, 1);
  // The quieter side sets the scale, so neither a jolt nor a change of gain hides the beats beside it.
  upstrokes.forEach((upstroke, i) => {
    const larger = Math.max(before[i], after[i]);
    const left = upstroke.time < REACH_SECONDS ? larger : before[i];
    const right = last / rate - upstroke.time < REACH_SECONDS ? larger : after[i];
    upstroke.strength = upstroke.steepness / Math.max(Math.min(left, right), LEAST_SCALE * larger);
  });
  return upstrokes.filter(({ strength }) => strength > LEAST_STRENGTH);
}
