// Hum, clicks and a converter's steps repeat as faithfully as a pulse does, so likeness cannot rule them out.
import { argMin } from "../signal/extrema";
import type { Mark } from "./marks";
import type { Trace } from "./trace";

const LEAST_SHARE_OF_SWING = 0.04;
const STEP_SECONDS = 0.012,
  CLICK_SECONDS = 0.055;
/** A faster pulse is itself as sudden and narrow as a step or a click. */
const SLOW_SECONDS = 0.47;

/** Whether another rise between two beats has this share of their steepness. */
function hasRival(slope: Float64Array, from: number, to: number, share = 0.9): boolean {
  const bar = share * Math.max(slope[from], slope[to]);
  for (let i = from + 2; i < to - 1; i++)
    if (slope[i] > bar && slope[i] > slope[i - 1] && slope[i] >= slope[i + 1]) return true;
  return false;
}

/** The unsmoothed rise: its swing, and whether it is one jump that stays up. */
function rawRise(
  samples: Float64Array,
  rate: number,
  from: number,
  to: number,
): { swing: number; isStep: boolean } {
  const reach = 2 * Math.round(STEP_SECONDS * rate);
  let low = samples[from],
    high = low,
    jump = 0,
    travel = 0;
  for (let i = from + 1; i <= to; i++) {
    const value = samples[i];
    if (value < low) low = value;
    if (value > high) high = value;
    travel += Math.abs(value - samples[i - 1]);
    if (i - reach >= from) jump = Math.max(jump, value - samples[i - reach]);
  }
  const swing = high - low;
  return { swing, isStep: jump > 0.72 * swing && travel < 1.8 * swing && samples[to] > low + 0.5 * swing };
}

/** Narrower than any pulse, and without the dip that follows the peak of a pulse's derivative. */
function isClick({ rate, level }: Trace, foot: number, top: number, halfWidth: number): boolean {
  const at = (seconds: number): number =>
    Math.min(level.length - 1, Math.max(0, Math.round(top + seconds * rate)));
  const height = level[top] - level[foot];
  const isNarrow = level[at(-halfWidth)] + level[at(halfWidth)] < 2 * level[foot] + 0.8 * height;
  return isNarrow && level[argMin(level, top, at(0.25))] > level[foot] - 0.12 * height;
}

export function isImpostor(
  samples: Float64Array,
  sampleRate: number,
  trace: Trace,
  marks: readonly Mark[],
  beat: number,
): boolean {
  const { rate, level, slope } = trace;
  const { onset, steepest, peak } = marks[beat];
  const previous = marks[beat - 1]?.steepest,
    next = marks[beat + 1]?.steepest;
  if (
    (previous === undefined || hasRival(slope, previous, steepest)) &&
    (next === undefined || hasRival(slope, steepest, next))
  )
    return true;

  const foot = Math.round(onset ?? 0),
    top = Math.round(peak),
    step = sampleRate / rate;
  const { swing, isStep } = rawRise(
    samples,
    sampleRate,
    Math.round(foot * step),
    Math.min(samples.length - 1, Math.round(top * step)),
  );
  // What smoothing leaves of hum is a sliver of the signal's swing.
  if (level[top] - level[foot] < LEAST_SHARE_OF_SWING * swing) return true;
  const before = (steepest - (previous ?? -Infinity)) / rate,
    after = ((next ?? Infinity) - steepest) / rate;
  const isErratic =
    Math.max(before, after) > 1.45 * Math.min(before, after) && Number.isFinite(before + after);
  if (Math.min(before, after) < SLOW_SECONDS && !isErratic) return false;
  // At a low sample rate a click is as wide as a narrow pulse, and only its random timing gives it away.
  const halfWidth = CLICK_SECONDS + (isErratic ? 0.6 / sampleRate : 0);
  return (
    isClick(trace, foot, top, halfWidth) ||
    (isStep &&
      !hasRival(slope, previous ?? steepest, previous === undefined ? (next ?? steepest) : steepest, 0.3))
  );
}
