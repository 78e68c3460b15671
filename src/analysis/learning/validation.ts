import { listed, PulseError } from "../../core/errors";
import { minimum } from "../../core/maths/descriptive";
import { range } from "../../core/objects";
import { seededRandom } from "../../core/random";
import type { Examples, NamedExamples } from "./examples";
import { holdOut, leaveOneSubjectOut, type Split, stratifiedFolds, subjectsPerClass } from "./folds";

export interface ValidationOptions {
  /** Folds by subject, one subject left out at a time, or one held-out share of the subjects. */
  validation: "folds" | "subjects" | "holdout";
  folds: number;
  /** How many different splits are made. */
  repeats: number;
  /** For "holdout": the share of the subjects that is tested on, from 0 to 1. */
  testShare: number;
  /** The same seed gives the same splits and the same model. */
  seed: number;
}

export interface Validation {
  description: string;
  /** One list of splits for each repeat. */
  splitsOf(examples: Examples): Split[][];
}

export function planValidation(
  examples: NamedExamples,
  { validation, repeats, testShare, seed, ...wanted }: ValidationOptions,
): Validation {
  const counts = subjectsPerClass(examples);
  const lone = examples.classes.filter((_, label) => counts[label] < 2);
  if (lone.length)
    throw new PulseError(
      "class too small",
      `Class ${listed(lone)} has only one subject, so it cannot be both trained and tested on. Record more subjects, or leave the class out.`,
    );
  if (validation === "subjects")
    return { description: "leave one subject out", splitsOf: (rows) => [leaveOneSubjectOut(rows)] };
  const repeated = repeats > 1 ? `, ${repeats} repeats` : "";
  const each =
    (split: (rows: Examples, random: ReturnType<typeof seededRandom>) => Split[]) =>
    (rows: Examples): Split[][] =>
      range(repeats).map((repeat) => split(rows, seededRandom(seed + 1000 * repeat)));
  if (validation === "holdout")
    return {
      description: `${Math.round(100 * testShare)}% of subjects held out${repeated}`,
      splitsOf: each((rows, random) => [holdOut(rows, testShare, random)]),
    };
  const folds = Math.min(wanted.folds, minimum(counts));
  if (folds < wanted.folds)
    examples.notes.push(
      `${folds} folds were used instead of ${wanted.folds}, because the smallest class has ${folds} subjects`,
    );
  return {
    description: `${folds}-fold by subject${repeated}`,
    splitsOf: each((rows, random) => stratifiedFolds(rows, folds, random)),
  };
}
