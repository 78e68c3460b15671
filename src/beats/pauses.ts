import { maximum } from "../core/maths/descriptive";
import { EJECTION_SECONDS, LONGEST_PAUSE } from "./physiology";

/** An interval this many times the usual one is either a pause or has a beat missing. */
export const LONG_INTERVAL = 1.65;
/** A pause has no rise with this share of the steepness of the beats around it. */
const STEEPEST_RIPPLE = 0.2;
/** An upstroke begins this long before it is steepest. */
const LEAD_SECONDS = 0.15;

/**
 * Whether the heart really paused between the upstrokes at the positions `from` and `to`: the time is long
 * against `period`, the usual interval in seconds, and the wave does not rise in it.
 */
export function isPause(
  slope: Float64Array,
  rate: number,
  from: number,
  to: number,
  period: number,
): boolean {
  const seconds = (to - from) / rate;
  if (seconds < LONG_INTERVAL * period || seconds > LONGEST_PAUSE) return false;
  const between = slope.subarray(
    Math.round(from + EJECTION_SECONDS * rate),
    Math.round(to - LEAD_SECONDS * rate),
  );
  return maximum(between) < STEEPEST_RIPPLE * Math.min(slope[Math.round(from)], slope[Math.round(to)]);
}
