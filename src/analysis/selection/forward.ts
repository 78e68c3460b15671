import { indexOfMaximum, mean } from "../../core/maths/descriptive";
import { range } from "../../core/objects";
import type { Random } from "../../core/random";
import { linearDiscriminant } from "../learning/classifiers/discriminant";
import { type Examples, pickRows } from "../learning/examples";
import { stratifiedFolds } from "../learning/folds";

const FOLDS = 3;
const LEAST_GAIN = 0.005;

/**
 * Adds, one at a time, the feature that most helps a cross-validated linear discriminant. Help is the mean
 * score of the true class, which has fewer ties than accuracy.
 */
export function forwardSelection(examples: Examples, most: number, random: Random): number[] {
  const folds = stratifiedFolds(examples, FOLDS, random)
    .map(({ train, test }) => ({ train: pickRows(examples, train), test: pickRows(examples, test) }))
    .filter(({ train }) => new Set(train.y).size === examples.classCount);
  const trueClassScore = (columns: number[]): number =>
    mean(
      folds.flatMap(({ train, test }) => {
        const pick = (row: number[]): number[] => columns.map((column) => row[column]);
        const state = linearDiscriminant.fit(
          { ...train, x: train.x.map(pick), weights: train.y.map(() => 1) },
          {},
          random,
        );
        return test.x.map((row, index) => linearDiscriminant.scores(state, pick(row))[test.y[index]]);
      }),
    ) || 0;
  const chosen: number[] = [];
  const left = range(examples.x[0].length);
  for (let reached = -Infinity; left.length && chosen.length < most;) {
    const scores = left.map((column) => trueClassScore([...chosen, column]));
    const best = indexOfMaximum(scores);
    if (scores[best] < reached + LEAST_GAIN) break;
    reached = scores[best];
    chosen.push(...left.splice(best, 1));
  }
  return chosen;
}
