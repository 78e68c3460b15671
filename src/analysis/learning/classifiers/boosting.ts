// Boosting is our own, because ml-xgboost installs process-wide handlers.
import { arrayOf, NUMBER, objectSchema } from "../../../core/format/schema";
import { sum } from "../../../core/maths/descriptive";
import { range } from "../../../core/objects";
import { classShares, defineClassifier, softmax } from "./classifier";
import {
  growTree,
  leafValue,
  NO_LIMITS,
  sortByFeatures,
  type Tree,
  TREE_SCHEMA,
  type TreeLimits,
} from "./grow-tree";

/** For each class, its starting log-odds and the trees that add to it. */
export interface Boosted {
  classes: { start: number; trees: Tree[] }[];
}

export interface BoostingParameters extends TreeLimits {
  trees: number;
  /** From 0 to 1: how much of each tree is added. */
  learningRate: number;
}

const USUAL_DEPTH = 3;

/** Gradient boosting of the log-loss, with one Newton step in each leaf (Friedman, Annals of Statistics 29, 2001). */
export const boosting = defineClassifier<Boosted, BoostingParameters>({
  name: "boosting",
  parameters: { trees: 100, learningRate: 0.1, ...NO_LIMITS },
  schema: objectSchema({ classes: arrayOf(objectSchema({ start: NUMBER, trees: arrayOf(TREE_SCHEMA) })) }),
  grid: () => ({ maxDepth: [1, 2, 3], learningRate: [0.03, 0.1] }),
  fit(set, parameters, random) {
    const { x, y, weights, classCount } = set;
    const sorted = sortByFeatures(x);
    const limits = { ...parameters, maxDepth: parameters.maxDepth ?? USUAL_DEPTH };
    const classes = classShares(set).map((share) => ({ start: Math.log(share), trees: [] as Tree[] }));
    const logOdds = x.map(() => classes.map(({ start }) => start));
    // Two classes need only one set of trees.
    const [boosted, shrink] =
      classCount === 2 ? [[1], 1] : [range(classCount), (classCount - 1) / classCount];
    for (let round = 0; round < parameters.trees; round++) {
      const chances = logOdds.map(softmax);
      for (const label of boosted) {
        const residuals = chances.map((chance, row) => Number(y[row] === label) - chance[label]);
        const tree = growTree(
          x,
          sorted,
          {
            tallies: residuals.map((residual, row) => [weights[row] * residual, weights[row]]),
            cost: (tally) => -(tally[0] * tally[0]) / tally[1],
            isPure: (rows) => rows.every((row) => Math.abs(residuals[row] - residuals[rows[0]]) < 1e-12),
            leaf(rows, tally) {
              const curvature = sum(
                rows.map((row) => weights[row] * chances[row][label] * (1 - chances[row][label])),
              );
              return [curvature > 1e-150 ? (parameters.learningRate * shrink * tally[0]) / curvature : 0];
            },
          },
          limits,
          random,
        );
        classes[label].trees.push(tree);
        x.forEach((row, index) => (logOdds[index][label] += leafValue(tree, row)[0]));
      }
    }
    return { classes };
  },
  scores: ({ classes }, row) =>
    softmax(
      classes.map(({ start, trees }) =>
        trees.reduce((total, tree) => total + leafValue(tree, row)[0], start),
      ),
    ),
});
