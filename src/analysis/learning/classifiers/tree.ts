// The trees are our own, because ml-cart's splits break on ties.
import { sum } from "../../../core/maths/descriptive";
import { range } from "../../../core/objects";
import { defineClassifier } from "./classifier";
import {
  growTree,
  leafValue,
  NO_LIMITS,
  sortByFeatures,
  type Tree,
  TREE_SCHEMA,
  type TreeLimits,
} from "./grow-tree";

function gini(counts: Float64Array): number {
  let total = 0,
    squares = 0;
  for (const count of counts) [total, squares] = [total + count, squares + count * count];
  return total - squares / total;
}

function entropy(counts: Float64Array): number {
  const total = sum(counts);
  let bits = 0;
  for (const count of counts) if (count > 1e-9) bits -= count * Math.log2(count / total);
  return bits;
}

export interface TreeParameters extends TreeLimits {
  criterion: "gini" | "entropy";
}

export const tree = defineClassifier<Tree, TreeParameters>({
  name: "tree",
  parameters: { criterion: "gini", ...NO_LIMITS },
  schema: TREE_SCHEMA,
  grid: () => ({ maxDepth: [2, 3, 5, null], minSplit: [2, 5, 10] }),
  fit: ({ x, y, weights, classCount }, parameters, random) =>
    growTree(
      x,
      sortByFeatures(x),
      {
        tallies: y.map((label, row) =>
          range(classCount).map((other) => (other === label ? weights[row] : 0)),
        ),
        cost: parameters.criterion === "gini" ? gini : entropy,
        isPure: (rows) => rows.every((row) => y[row] === y[rows[0]]),
        leaf: (_, counts) => Array.from(counts, (count) => count / sum(counts)),
      },
      parameters,
      random,
    ),
  scores: leafValue,
});
