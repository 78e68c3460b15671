import { argMax, vertex } from "../signal/extrema";
import { median } from "../stats/descriptive";
import type { Trace } from "./trace";

/** Where a beat lies, in samples of the trace. */
export interface Mark {
  /** Null when the trace begins on the rise. */
  onset: number | null;
  steepest: number;
  peak: number;
}

/** The foot is where the slope first reaches this share of its steepest. */
const FOOT_SLOPE = 0.04;
const LONGEST_RISE_SECONDS = 0.4;
/** A later, higher top counts as the peak only this soon after the steepest point. */
const LATE_PEAK_SECONDS = 0.2;

export function footBefore({ rate, slope }: Trace, steepest: number): number | null {
  const threshold = FOOT_SLOPE * slope[steepest];
  for (let i = steepest; i > 0; i--) {
    if (slope[i - 1] <= threshold)
      return slope[i] > threshold ? i - (slope[i] - threshold) / (slope[i] - slope[i - 1]) : i;
    // On a rising baseline the slope never gets that low, and the foot is where it is least.
    const turns = slope[i - 1] > slope[i] && slope[i] < 0.5 * slope[steepest];
    if (turns || steepest - i > LONGEST_RISE_SECONDS * rate) return i;
  }
  return slope[0] < 0.25 * slope[steepest] ? 0 : null;
}

/** Undefined when the trace ends on the rise. */
function peakAfter({ rate, level, slope }: Trace, steepest: number, longestRise: number): number | undefined {
  const end = level.length - 1;
  const last = Math.min(end, steepest + Math.ceil(longestRise));
  let first = steepest;
  while (first < last && level[first + 1] >= level[first]) first++;
  if (first === end) return undefined;
  if (first === last) {
    for (first = steepest + 1; first < last && slope[first + 1] < slope[first];) first++;
    return first;
  }
  const limit = Math.min(last, steepest + Math.round(LATE_PEAK_SECONDS * rate));
  const highest = argMax(level, first, limit);
  return vertex(level, highest < limit ? highest : first);
}

/** The onset and peak around each of the steepest points. */
export function markBeats(trace: Trace, steepestPoints: readonly number[]): Mark[] {
  const marks: Mark[] = [];
  const longest = steepestPoints.map((steepest, index) =>
    Math.min(LONGEST_RISE_SECONDS * trace.rate, 0.5 * ((steepestPoints[index + 1] ?? Infinity) - steepest)),
  );
  const peaks = steepestPoints.map((steepest, index) => peakAfter(trace, steepest, longest[index]));
  const rises = peaks.map((peak, index) => (peak ?? Infinity) - steepestPoints[index]);
  steepestPoints.forEach((steepest, index) => {
    // A rise much longer than most of its neighbours' has run on into a swing of the baseline.
    let longer = 0,
      around = 0;
    for (let other = Math.max(0, index - 4); other < Math.min(rises.length, index + 5); other++, around++)
      if (rises[other] * 1.5 > rises[index]) longer++;
    const peak =
      around > 4 && longer <= 3 && peaks[index] !== undefined
        ? peakAfter(trace, steepest, 1.1 * median(rises.slice(Math.max(0, index - 4), index + 5)))
        : peaks[index];
    if (peak !== undefined) marks.push({ onset: footBefore(trace, steepest), steepest, peak });
  });
  return marks;
}

/** The steepest point of the rise that ends at `peak`. */
export const steepestBefore = ({ rate, slope }: Trace, peak: number, seconds = 0.25): number =>
  argMax(slope, Math.max(0, Math.round(peak - seconds * rate)), Math.min(slope.length - 1, Math.round(peak)));
