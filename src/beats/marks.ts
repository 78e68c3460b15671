import { median } from "../core/maths/descriptive";
import { argMax, nearestIndex, vertex } from "../core/signal/extrema";
import { footBefore } from "./foot";
import type { Wave } from "./wave";

/** Where a beat lies, as positions on the wave. */
export interface Mark {
  /** Null when the wave begins on the rise. */
  onset: number | null;
  /** The beat's own time: where the pulse rises fastest. */
  upstroke: number;
  peak: number;
}

const LONGEST_RISE_SECONDS = 0.4;
/** A later, higher top counts as the peak only this soon after the steepest point. */
const LATE_PEAK_SECONDS = 0.2;
/** A rise this many times the usual one has run on into a swing of the baseline. */
const OVERLONG_RISE = 1.3;
/** The usual rise is the median of a run of this many beats. */
const RUN_BEATS = 8;

/** NaN when the wave ends on the rise. A rise that outlasts `longest` points ends where it first slackens. */
function peakAfter(
  level: Float64Array,
  slope: Float64Array,
  rate: number,
  steepest: number,
  longest: number,
): number {
  const end = level.length - 1;
  const last = Math.min(end, steepest + Math.ceil(longest));
  let first = steepest;
  while (first < last && level[first + 1] >= level[first]) first++;
  if (first === end) return NaN;
  if (first === last) {
    let slackest = steepest + 1;
    while (slackest < last && slope[slackest + 1] < slope[slackest]) slackest++;
    return slackest;
  }
  const limit = Math.min(last, steepest + nearestIndex(LATE_PEAK_SECONDS * rate));
  const highest = argMax(level, first, limit);
  return vertex(level, highest < limit ? highest : first);
}

/** For each beat, the median of its run's rises. Those after the last whole run have that one's. */
function usualRises(rises: Float64Array): Float64Array {
  const usual = new Float64Array(rises.length).fill(Infinity);
  for (let from = 0; from + RUN_BEATS <= rises.length; from += RUN_BEATS)
    usual.fill(median(rises.subarray(from, from + RUN_BEATS)), from, from + 2 * RUN_BEATS);
  return usual;
}

/** The steepest point of the rise that ends at `peak`, within `seconds` of it. */
export const steepestBefore = ({ rate, slope }: Wave, peak: number, seconds = 0.25): number =>
  argMax(slope, Math.max(0, Math.round(peak - seconds * rate)), Math.min(slope.length - 1, Math.round(peak)));

/** The mark of the beat whose top another method has found. */
export function markAtPeak(wave: Wave, peak: number): Mark {
  const steepest = steepestBefore(wave, peak);
  return { onset: footBefore(wave.slope, steepest), upstroke: vertex(wave.slope, steepest), peak };
}

/**
 * The onset and peak around each upstroke, which is a position. In a pulse's derivative an upstroke is itself
 * a top, and the marks are those of that top.
 */
export function markBeats(wave: Wave, upstrokes: readonly number[], isDerivative = false): Mark[] {
  const { level, slope, rate } = wave;
  const steepest = Int32Array.from(upstrokes, (position) =>
    isDerivative ? steepestBefore(wave, position, LATE_PEAK_SECONDS / 2) : Math.round(position),
  );
  const peaks = new Float64Array(steepest.length).map((_, beat) => {
    const room = beat + 1 < steepest.length ? (steepest[beat + 1] - steepest[beat]) / 2 : Infinity;
    return peakAfter(level, slope, rate, steepest[beat], Math.min(LONGEST_RISE_SECONDS * rate, room));
  });
  const rises = peaks.map((peak, beat) => peak - steepest[beat] || 0);
  const usual = usualRises(rises);
  const marks = upstrokes.map((upstroke, beat) => {
    const isOverlong = rises[beat] > OVERLONG_RISE * usual[beat];
    const peak = isOverlong ? peakAfter(level, slope, rate, steepest[beat], usual[beat]) : peaks[beat];
    return { onset: footBefore(slope, steepest[beat]), upstroke, peak };
  });
  return marks.filter(({ peak }) => !Number.isNaN(peak));
}
