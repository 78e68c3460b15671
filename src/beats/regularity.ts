// How far an interval may stray before it is not normal depends on how much the rhythm around it varies anyway.
import { median } from "../core/maths/descriptive";

/** Seconds from each beat to the next, with null where that is not known. */
export type Intervals = readonly (number | null)[];

/** The usual interval is taken from this many to either side, and their scatter from more. */
const USUAL_REACH = 5;
const SCATTER_REACH = 20;
/** Bigeminy and trigeminy repeat after two and three beats, which fibrillation never does. */
const PATTERN_LAGS = [1, 2, 3];

/** In fibrillation the median change between intervals is over 0.11 of one, and in other rhythms under 0.08. */
const IRREGULAR_CHANGE = 0.095;
/** Breathing bends the series gently. Where intervals are independent, second differences are 1.7 times the first. */
const LEAST_ROUGHNESS = 1.2;
const LEAST_INTERVALS_TO_TELL = 15;

/** The median of what `value` gives for the indices from `from` to `to`. It gives NaN where an interval is not known. */
function medianOver(from: number, to: number, value: (index: number) => number): number {
  const values: number[] = [];
  for (let index = Math.max(0, from); index <= to; index++) {
    const each = value(index);
    if (!Number.isNaN(each)) values.push(each);
  }
  return median(values);
}

const at = (intervals: Intervals, index: number): number => intervals[index] ?? NaN;

/** It rests on the means of neighbouring intervals, in which an early beat and its pause cancel. */
export const usualInterval = (intervals: Intervals, index: number): number =>
  medianOver(
    index - USUAL_REACH - 1,
    index + USUAL_REACH,
    (other) => (at(intervals, other) + at(intervals, other + 1)) / 2,
  );

function scatterOver(intervals: Intervals, from: number, to: number): number {
  const changes = PATTERN_LAGS.map((lag) =>
    medianOver(from, to, (index) => Math.abs(at(intervals, index + lag) - at(intervals, index))),
  );
  return Math.min(...changes.filter((change) => !Number.isNaN(change)));
}

/** By how many seconds the intervals around this one usually differ from what came before them. */
export const scatterAround = (intervals: Intervals, index: number): number =>
  scatterOver(intervals, index - SCATTER_REACH, index + SCATTER_REACH);

/** Whether the rhythm is irregular throughout, as in atrial fibrillation, so that there is no normal to compare with. */
export function isIrregular(intervals: Intervals): boolean {
  if (intervals.filter(Boolean).length < LEAST_INTERVALS_TO_TELL) return false;
  const last = intervals.length - 1;
  const change = (index: number): number => at(intervals, index + 1) - at(intervals, index);
  if (
    scatterOver(intervals, 0, last) <
    IRREGULAR_CHANGE * medianOver(0, last, (index) => at(intervals, index))
  )
    return false;
  const bend = medianOver(0, last, (index) => Math.abs(change(index + 1) - change(index)));
  return bend > LEAST_ROUGHNESS * medianOver(0, last, (index) => Math.abs(change(index)));
}
