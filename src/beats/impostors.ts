// Hum and a converter's steps repeat as faithfully as a pulse does, so likeness cannot rule them out.
import type { Mark } from "./marks";
import type { Trace } from "./trace";

const LEAST_SHARE_OF_SWING = 0.04;
const STEP_SECONDS = 0.012;

/** Whether another rise between two beats has this share of their steepness. */
function hasRival(slope: Float64Array, from: number, to: number, share = 0.9): boolean {
  const bar = share * Math.max(slope[from], slope[to]);
  for (let i = from + 2; i < to - 1; i++)
    if (slope[i] > bar && slope[i] > slope[i - 1] && slope[i] >= slope[i + 1]) return true;
  return false;
}

export function isImpostor(
  samples: Float64Array,
  sampleRate: number,
  { rate, level, slope }: Trace,
  marks: readonly Mark[],
  beat: number,
): boolean {
  const { onset, steepest, peak } = marks[beat];
  const [previous, next] = [marks[beat - 1]?.steepest, marks[beat + 1]?.steepest];
  const rivals = [
    previous === undefined || hasRival(slope, previous, steepest),
    next === undefined || hasRival(slope, steepest, next),
  ];
  if (rivals[0] && rivals[1]) return true;

  const step = sampleRate / rate;
  const reach = Math.round(STEP_SECONDS * sampleRate);
  const from = Math.round((onset ?? 0) * step),
    to = Math.min(samples.length - 1, Math.round(peak * step));
  let low = samples[from],
    high = low,
    jump = 0,
    travel = 0;
  for (let i = from + 1; i <= to; i++) {
    const value = samples[i];
    if (value < low) low = value;
    if (value > high) high = value;
    travel += Math.abs(value - samples[i - 1]);
    if (i - 2 * reach >= from) jump = Math.max(jump, value - samples[i - 2 * reach]);
  }
  // What smoothing leaves of hum is a sliver of the signal's swing.
  if (level[Math.round(peak)] - level[Math.round(onset ?? 0)] < LEAST_SHARE_OF_SWING * (high - low))
    return true;
  const isSlow =
    (next ?? Infinity) - steepest > 0.4 * rate && steepest - (previous ?? -Infinity) > 0.4 * rate;
  const staysUp =
    level[Math.min(level.length - 1, Math.round(peak + 0.04 * rate))] > low + 0.55 * (high - low);
  const isSudden = jump > 0.72 * (high - low) && travel < 1.6 * (high - low);
  return (
    isSlow &&
    staysUp &&
    isSudden &&
    !hasRival(slope, previous ?? steepest, previous === undefined ? (next ?? steepest) : steepest, 0.3)
  );
}
