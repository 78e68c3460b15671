// Smooth noise swings up and down much as a fast pulse does, and now and then a few swings look alike. So a
// beat is good only among beats that are convincing: alike, and also in some way that noise is not.
import type { Mark } from "./marks";
import { skewness } from "./orientation";

const LEAST_SCORE = 0.75;
const ALIKE = 0.86,
  NEARLY_EQUAL = 0.97;
const LEAST_SKEW = 0.5;
const REGULAR = 0.08;
const RUN_REACH = 6;

/** `rises` is the pulse's slope. Alike, and either nearly equal, or on time, or rising faster than it falls. */
function isConvincing(
  rises: Float64Array,
  marks: readonly Mark[],
  scores: Float64Array,
  beat: number,
): boolean {
  if (scores[beat] < ALIKE || scores[beat] >= NEARLY_EQUAL) return scores[beat] >= ALIKE;
  const { steepest } = marks[beat];
  const before = steepest - marks[beat - 1]?.steepest,
    after = marks[beat + 1]?.steepest - steepest;
  if (Math.abs(after - before) <= REGULAR * after) return true;
  const period = Math.min(before || Infinity, after || Infinity);
  return (
    skewness(
      rises.subarray(Math.max(0, Math.round(steepest - 0.3 * period)), Math.round(steepest + 0.7 * period)),
    ) >= LEAST_SKEW
  );
}

export function inGoodRuns(rises: Float64Array, marks: readonly Mark[], scores: Float64Array): boolean[] {
  const convincing = marks.map((_, beat) => isConvincing(rises, marks, scores, beat));
  const isClean = (beat: number): boolean => scores[beat] > 0.98;
  return marks.map((_, beat) => {
    const from = Math.max(0, Math.min(beat - RUN_REACH, marks.length - 2 * RUN_REACH - 1));
    const to = Math.min(marks.length, from + 2 * RUN_REACH + 1);
    let count = 0,
      impostors = 0;
    for (let other = from; other < to; other++) {
      if (convincing[other]) count++;
      if (scores[other] === 0) impostors++;
    }
    // Noise does not repeat this closely, so a clean beat next to damage needs no run.
    const standsAlone =
      isClean(beat) && (isClean(beat - 1) || isClean(beat + 1)) && count >= 3 && impostors <= 1;
    return scores[beat] >= LEAST_SCORE && (2 * count > to - from || standsAlone);
  });
}
