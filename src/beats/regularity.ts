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

/** The intervals from `from` to `to`, as far as there are any, with NaN where one is not known. */
function excerpt(intervals: Intervals, from: number, to: number): Float64Array {
  const first = Math.max(0, from);
  const values = new Float64Array(Math.max(0, Math.min(to + 1, intervals.length) - first));
  for (let i = 0; i < values.length; i++) values[i] = intervals[first + i] ?? NaN;
  return values;
}

/** Each value less the one `lag` before it. */
const changes = (values: Float64Array, lag = 1): Float64Array =>
  values.subarray(lag).map((value, index) => value - values[index]);

const isKnown = (value: number): boolean => !Number.isNaN(value);

/** The median size of the values that are known. */
const usualSize = (values: Float64Array): number => median(values.filter(isKnown).map(Math.abs));

/** It rests on the means of neighbouring intervals, in which an early beat and its pause cancel. */
export function usualInterval(intervals: Intervals, index: number): number {
  const around = excerpt(intervals, index - USUAL_REACH - 1, index + USUAL_REACH + 1);
  return usualSize(around.subarray(1).map((next, at) => (around[at] + next) / 2));
}

function scatterOver(intervals: Intervals, from: number, to: number): number {
  const sizes = PATTERN_LAGS.map((lag) => usualSize(changes(excerpt(intervals, from, to + lag), lag)));
  return Math.min(...sizes.filter(isKnown));
}

/** By how many seconds the intervals around this one usually differ from what came before them. */
export const scatterAround = (intervals: Intervals, index: number): number =>
  scatterOver(intervals, index - SCATTER_REACH, index + SCATTER_REACH);

/** Whether the rhythm is irregular throughout, as in atrial fibrillation, so that there is no normal to compare with. */
export function isIrregular(intervals: Intervals): boolean {
  if (intervals.filter(Boolean).length < LEAST_INTERVALS_TO_TELL) return false;
  const all = excerpt(intervals, 0, intervals.length);
  const change = usualSize(changes(all));
  const leastScatter = IRREGULAR_CHANGE * usualSize(all);
  if (change < leastScatter || scatterOver(intervals, 0, intervals.length) < leastScatter) return false;
  return usualSize(changes(changes(all))) > LEAST_ROUGHNESS * change;
}
