import { arrayOf, NUMBER, objectSchema } from "../../../core/format/schema";
import { range } from "../../../core/objects";
import type { Random } from "../../../core/random";

export interface TreeLimits {
  /** Null for no limit on a lone tree, and 3 in boosting. */
  maxDepth: number | null;
  /** The fewest rows that a node needs to be split. */
  minSplit: number;
  /** How many features each split may choose from. Null for all. */
  maxFeatures: number | null;
  minDecrease: number;
}

export const NO_LIMITS: TreeLimits = { maxDepth: null, minSplit: 2, maxFeatures: null, minDecrease: 0 };

/** A flat list, the root first. A node with `value` is a leaf; any other sends a row to `left` when it is at most `threshold`. */
export type Tree = {
  feature?: number;
  threshold?: number;
  left?: number;
  right?: number;
  value?: number[];
}[];

export const TREE_SCHEMA = arrayOf({
  anyOf: [
    objectSchema({ value: arrayOf(NUMBER) }),
    objectSchema({ feature: NUMBER, threshold: NUMBER, left: NUMBER, right: NUMBER }),
  ],
});

/** What a tree learns. `tallies` of rows add up to those of a node. */
export interface Target {
  tallies: number[][];
  /** A node's impurity times its weight, up to a term that splitting does not change. */
  cost(tally: Float64Array): number;
  isPure(rows: number[]): boolean;
  leaf(rows: number[], tally: Float64Array): number[];
}

/** The rows in the order of each feature. Sorted once, they serve every node and every tree. */
export const sortByFeatures = (x: readonly number[][]): number[][] =>
  x[0].map((_, feature) => range(x.length).sort((a, b) => x[a][feature] - x[b][feature]));

/** CART (Breiman et al., 1984), with scikit-learn's meaning of each limit. */
export function growTree(
  x: readonly number[][],
  sorted: number[][],
  target: Target,
  limits: TreeLimits,
  random: Random,
): Tree {
  const size = target.tallies[0].length;
  const [left, right] = [new Float64Array(size), new Float64Array(size)];

  function bestSplit(
    orders: number[][],
    total: Float64Array,
  ): { feature: number; threshold: number } | undefined {
    let best: { feature: number; threshold: number } | undefined;
    let least = target.cost(total) - limits.minDecrease * x.length + 2e-9;
    const varying = range(orders.length).filter(
      (feature) => x[orders[feature][0]][feature] < x[orders[feature].at(-1)!][feature],
    );
    for (const feature of limits.maxFeatures
      ? random.shuffled(varying).slice(0, limits.maxFeatures)
      : varying) {
      const rows = orders[feature];
      left.fill(0);
      for (let at = 0; at < rows.length - 1; at++) {
        const tally = target.tallies[rows[at]];
        for (let k = 0; k < size; k++) right[k] = total[k] - (left[k] += tally[k]);
        const value = x[rows[at]][feature],
          next = x[rows[at + 1]][feature];
        const cost = next - value > 1e-9 ? target.cost(left) + target.cost(right) : Infinity;
        if (cost < least - 1e-9) [best, least] = [{ feature, threshold: (value + next) / 2 }, cost];
      }
    }
    return best;
  }

  const tree: Tree = [{}];
  const open = [{ node: 0, orders: sorted, depth: 0 }];
  for (let next; (next = open.pop());) {
    const { node, orders, depth } = next;
    const [rows] = orders;
    const total = new Float64Array(size);
    for (const row of rows) target.tallies[row].forEach((part, k) => (total[k] += part));
    const split =
      depth < (limits.maxDepth ?? Infinity) &&
      rows.length >= limits.minSplit &&
      !target.isPure(rows) &&
      bestSplit(orders, total);
    tree[node] = split
      ? { ...split, left: tree.length, right: tree.length + 1 }
      : { value: target.leaf(rows, total) };
    for (const goesLeft of split ? [true, false] : []) {
      const { feature, threshold } = tree[node];
      open.push({
        node: tree.push({}) - 1,
        depth: depth + 1,
        orders: orders.map((order) => order.filter((row) => x[row][feature!] <= threshold! === goesLeft)),
      });
    }
  }
  return tree;
}

export function leafValue(tree: Tree, row: readonly number[]): number[] {
  let node = tree[0];
  for (let steps = 0; !node.value && steps < tree.length; steps++)
    node = tree[row[node.feature!] <= node.threshold! ? node.left! : node.right!];
  return node.value!;
}
