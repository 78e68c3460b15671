import { own } from "../objects";
import { overlaps } from "../signal/signal";
import type { Beat, Signal, Span } from "../signal/types";
import { LONGEST_INTERVAL } from "./periods";

const REACH = 4;
/** An interval this many times the long ones around it has a beat missing. */
const MISSED_BEAT = 1.65;

/** The seconds from each beat to the next; null unless both are good, with no gap and no missed beat between. */
export function goodIntervals(
  beats: readonly Beat[],
  gaps: readonly Span[],
  timeOf = (beat: Beat): number | null | undefined => beat.peak,
): (number | null)[] {
  const intervals = beats.slice(1).map((next, index) => {
    const [from, to] = [timeOf(beats[index]) ?? NaN, timeOf(next) ?? NaN];
    return beats[index].good &&
      next.good &&
      to > from &&
      to - from <= LONGEST_INTERVAL &&
      !overlaps(gaps, from, to)
      ? to - from
      : null;
  });
  return intervals.map((interval, index) => {
    let around = 0,
      alike = 0;
    for (
      let other = Math.max(0, index - REACH);
      interval !== null && other <= Math.min(intervals.length - 1, index + REACH);
      other++
    ) {
      const value = intervals[other];
      if (other === index || value === null) continue;
      around++;
      if (MISSED_BEAT * value > interval) alike++;
    }
    return around >= 2 && alike <= around / 4 ? null : interval;
  });
}

export const present = (intervals: readonly (number | null)[]): number[] =>
  intervals.filter((interval) => interval !== null);

/** The good intervals of a channel, in ms, each at the time of the beat that ends it. */
export function intervalSeries(measured: Signal, channel: string): [times: number[], ms: number[]] {
  const beats = own(measured.beats, channel) ?? [];
  const intervals = goodIntervals(beats, measured.gaps).flatMap((seconds, index) =>
    seconds === null ? [] : [[beats[index + 1].peak, 1000 * seconds]],
  );
  return [intervals.map(([time]) => time), intervals.map(([, ms]) => ms)];
}
