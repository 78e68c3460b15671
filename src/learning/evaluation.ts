import type { Step } from "../signal/types";
import type { Parameters } from "./classifiers/classifier";
import type { CurvePoint } from "./learning-curve";
import type { Scores } from "./metrics";
import type { Selection } from "./selection/select-table";
import type { Interval } from "./uncertainty";

export type Scored = { [Name in keyof Scores]: number | null } & {
  name: string;
  /** 95%, from resampling subjects. */
  intervals: Record<keyof Scores, Interval | null>;
};

export interface Evaluation extends Scored {
  kind: "evaluation";
  classes: string[];
  /** The class that sensitivity is about, where there are two. */
  positive: string | null;
  /** Rows are true classes and columns predicted ones, in the order of `classes`, summed over the repeats. */
  confusion: number[][];
  /** The accuracy of always naming the commonest class. */
  baseline: number;
  /** The share of runs with shuffled labels that scored as well. */
  permutationP: number | null;
  roc: { label: string; points: [number, number][] }[];
  validation: string;
  rows: number;
  subjects: number;
  /** Those that the stored model uses, and its parameters. */
  features: string[];
  parameters: Partial<Parameters>;
  comparison?: Scored[];
  learningCurve?: CurvePoint[];
  selection?: Selection;
  steps: Step[];
  notes: string[];
  simulated: boolean;
}
