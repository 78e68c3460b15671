import type { Random } from "../../random";
import { maximum, sum } from "../../stats/descriptive";

/** The settings of all the classifiers; each reads its own. */
export interface Parameters {
  kernel: "rbf" | "polynomial" | "linear";
  cost: number;
  /** Null for one over the number of features. */
  gamma: number | null;
  degree: number;
  hidden: number[];
  activation: "relu" | "tanh" | "sigmoid";
  epochs: number;
  penalty: number;
  criterion: "gini" | "entropy";
  /** Null for no limit on a lone tree, and 3 in boosting. */
  maxDepth: number | null;
  minSplit: number;
  maxFeatures: number | null;
  minDecrease: number;
  trees: number;
  learningRate: number;
}

export const DEFAULT_PARAMETERS: Parameters = {
  kernel: "rbf",
  cost: 1,
  gamma: null,
  degree: 3,
  hidden: [16],
  activation: "relu",
  epochs: 200,
  penalty: 0.01,
  criterion: "gini",
  maxDepth: null,
  minSplit: 2,
  maxFeatures: null,
  minDecrease: 0,
  trees: 100,
  learningRate: 0.1,
};

export type Grid = { [Name in keyof Parameters]?: Parameters[Name][] };

/** Complete rows, in which every class from 0 to `classCount` - 1 occurs. */
export interface TrainingSet {
  x: number[][];
  y: number[];
  weights: number[];
  classCount: number;
}

/** `State` is plain JSON, so that a model can be stored. */
export interface Classifier<State = unknown> {
  parameters: readonly (keyof Parameters)[];
  /** The JSON schema of the state. */
  schema: object;
  grid(parameters: Parameters, featureCount: number): Grid;
  fit(set: TrainingSet, parameters: Parameters, random: Random): State;
  /** One score a class. They sum to 1, and the highest is the prediction. */
  scores(state: State, row: readonly number[]): number[];
}

export function softmax(values: readonly number[]): number[] {
  const most = maximum(values);
  const powers = values.map((value) => Math.exp(value - most));
  const total = sum(powers);
  return powers.map((power) => power / total);
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** Each class's share of the weight. */
export function classShares({ y, weights, classCount }: TrainingSet): number[] {
  const totals = new Array<number>(classCount).fill(0);
  y.forEach((label, row) => (totals[label] += weights[row]));
  return totals.map((total) => total / sum(totals));
}
