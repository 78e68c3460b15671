import { median } from "../core/maths/descriptive";
import { harmfulGaps, overlaps } from "../core/signal/signal";
import type { Beat, Span } from "../core/signal/types";
import { LONG_INTERVAL } from "./pauses";
import { LONGEST_INTERVAL } from "./physiology";

/** An interval is compared with this many to either side. */
const REACH = 4;
/** It is not odd if more than this share of them are about as long, as in bigeminy or fibrillation. */
const COMMON_SHARE = 0.25;

/** Between noisy beats, an interval further than this share from the usual one is more likely a mistake than the rhythm. */
const NOISY_TOLERANCE = 0.3;

/** The one time of a beat, which every interval uses. Beats from elsewhere may have only a peak. */
export const timeOf = ({ upstroke, peak }: Beat): number => upstroke ?? peak;

function isOddlyLong(intervals: readonly (number | null)[], index: number): boolean {
  let around = 0;
  let asLong = 0;
  for (
    let other = Math.max(0, index - REACH);
    other <= Math.min(intervals.length - 1, index + REACH);
    other++
  ) {
    const value = intervals[other];
    if (other === index || value === null) continue;
    around++;
    if (LONG_INTERVAL * value > intervals[index]!) asLong++;
  }
  return around >= 2 && asLong <= COMMON_SHARE * around;
}

function isOffTime(intervals: readonly (number | null)[], index: number): boolean {
  const usual = median(present(intervals.slice(Math.max(0, index - 2 * REACH), index + 2 * REACH + 1)));
  return Math.abs(intervals[index]! / usual - 1) > NOISY_TOLERANCE;
}

/** The seconds from each beat to the next; null across a gap, or unless `counts` holds for the interval that ends at `index`. */
export function intervalsWhere(
  beats: readonly Beat[],
  allGaps: readonly Span[],
  counts: (beats: readonly Beat[], index: number, seconds: number) => boolean,
): (number | null)[] {
  const gaps = harmfulGaps(allGaps);
  const intervals: (number | null)[] = [];
  for (let index = 1; index < beats.length; index++) {
    const from = timeOf(beats[index - 1]);
    const to = timeOf(beats[index]);
    intervals.push(counts(beats, index, to - from) && !overlaps(gaps, from, to) ? to - from : null);
  }
  return intervals;
}

function joinsGoodBeats(beats: readonly Beat[], index: number, seconds: number): boolean {
  const isInRange = seconds > 0 && (seconds <= LONGEST_INTERVAL || Boolean(beats[index].afterPause));
  return beats[index - 1].good && beats[index].good && isInRange;
}

/** Whether an interval is more likely a mistake than the rhythm. */
const isOdd = (beats: readonly Beat[], intervals: readonly (number | null)[], index: number): boolean =>
  beats[index].noisy && beats[index + 1].noisy
    ? isOffTime(intervals, index)
    : !beats[index + 1].afterPause && isOddlyLong(intervals, index);

/** The seconds from each beat to the next; null unless both are good, with no gap and no missed beat between. */
export function goodIntervals(beats: readonly Beat[], gaps: readonly Span[]): (number | null)[] {
  const intervals = intervalsWhere(beats, gaps, joinsGoodBeats);
  return intervals.map((interval, index) =>
    interval === null || isOdd(beats, intervals, index) ? null : interval,
  );
}

export const present = (intervals: readonly (number | null)[]): number[] =>
  intervals.filter((interval) => interval !== null);
