// Indices of a series of intervals, which are in ms.
import { maximum, mean, median, minimum, sum } from "../core/maths/descriptive";
import { groupBy, range } from "../core/objects";

const TRIANGLE_BIN_MS = 1000 / 128;
const STRESS_BIN_MS = 50;
/** The boxes of α1, in beats. */
const DFA_BOXES = range(13).map((index) => 4 + index);

/** The share of the intervals in their histogram's fullest bin. */
const modalShare = (intervals: readonly number[], binMs: number): number =>
  maximum(
    Array.from(groupBy(intervals, (ms) => Math.floor(ms / binMs + 1e-6)).values(), ({ length }) => length),
  ) / intervals.length;

export const triangularIndex = (intervals: readonly number[]): number =>
  1 / modalShare(intervals, TRIANGLE_BIN_MS);

/** The mode's amplitude in percent, over twice the mode times the range, both in seconds. The median stands for the mode. */
export const stressIndex = (intervals: readonly number[]): number =>
  (100 * modalShare(intervals, STRESS_BIN_MS)) /
  (2 * (median(intervals) / 1000) * ((maximum(intervals) - minimum(intervals)) / 1000));

/** The least-squares slope of `y` on `x`. */
function slope(x: readonly number[], y: readonly number[]): number {
  const centre = mean(x);
  return sum(x.map((value, i) => (value - centre) * y[i])) / sum(x.map((value) => (value - centre) ** 2));
}

/** The root mean square of `walk` about a line fitted to each whole box. */
function fluctuation(walk: Float64Array, box: number): number {
  const middle = (box - 1) / 2;
  const boxes = Math.floor(walk.length / box);
  let squares = 0;
  for (let from = 0; from < boxes * box; from += box) {
    let [total, moment] = [0, 0];
    for (let i = 0; i < box; i++) {
      const value = walk[from + i] - walk[from];
      total += value;
      moment += (i - middle) * value;
      squares += value * value;
    }
    squares -= total ** 2 / box + moment ** 2 / ((box * (box * box - 1)) / 12);
  }
  return Math.sqrt(squares / (boxes * box));
}

/** Detrended fluctuation analysis over boxes of 4 to 16 beats (Peng and others, Chaos 5, 1995). */
export function dfaAlpha1(intervals: readonly number[]): number {
  const centre = mean(intervals);
  let total = 0;
  const walk = Float64Array.from(intervals, (ms) => (total += ms - centre));
  return slope(
    DFA_BOXES.map(Math.log),
    DFA_BOXES.map((box) => Math.log(fluctuation(walk, box))),
  );
}
