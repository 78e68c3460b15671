import { listed, PulseError } from "../../core/errors";
import { maximum, sum } from "../../core/maths/descriptive";
import { finiteOrNull, mapValues, range } from "../../core/objects";
import { seededRandom } from "../../core/random";
import { type ParameterValues, stockParameters, withParameters } from "../../core/registry";
import type { Table } from "../../core/table";
import { indexOfName } from "../../core/text";
import { DEFAULT_RECIPE } from "../selection/recipe";
import { checkCalibration, fitCalibration, heldOutScores } from "./calibration";
import { classifierNamed, type StockParameters } from "./classifiers";
import type { Grid } from "./classifiers/classifier";
import type { Evaluation, Scored } from "./evaluation";
import { type Examples, toExamples } from "./examples";
import { CURVE_SHARES, learningCurve } from "./learning-curve";
import { confusionMatrix, rankedFor, rocCurve, scorer, type Scores } from "./metrics";
import { makeModel, type Model } from "./model";
import { crossValidate, type CrossValidation, fitPipeline, type Method } from "./pipeline";
import { predictionsOf, strongestPoints } from "./subjects";
import { confidenceIntervals, shuffleLabels } from "./uncertainty";
import { planValidation, type ValidationOptions } from "./validation";

export interface Contender {
  name: string;
  classifier: string;
  parameters: ParameterValues;
}

export interface StudyOptions extends ValidationOptions, Partial<StockParameters> {
  /** The classifier's own parameters, by name. */
  parameters: ParameterValues;
  /** "svm", "linear", "quadratic", "network", "tree", "boosting", or one that a package has defined. */
  classifier: string;
  /** Patterns of the features to use; all, without any. */
  features: string[];
  /** The class that sensitivity is about. By default, the one that is not named like a control group. */
  positive: string;
  /** Weigh the classes equally, however many rows each has. */
  balance: boolean;
  /** Choose the parameters from `grid`, or else the classifier's own, in `searchFolds` inner folds. */
  search: boolean;
  grid: Grid;
  searchFolds: number;
  /** Others to score on the same folds. They never replace the stored model. */
  compare: Contender[];
  /** Also score the method on growing shares of the training rows. */
  learningCurve: boolean;
  /** How often to repeat the study with shuffled labels, for a p value. */
  permutations: number;
}

const STUDY_DEFAULTS: StudyOptions = {
  parameters: {},
  classifier: "svm",
  features: [],
  positive: "",
  balance: false,
  search: false,
  grid: {},
  searchFolds: 3,
  compare: [],
  learningCurve: false,
  permutations: 0,
  validation: "folds",
  folds: 10,
  repeats: 1,
  testShare: 0.32,
  seed: 1,
};

const CONTROL_CLASS = /^(normal|healthy|control|negative|none|no|false|sinus)$/i;

/** A name that ends in "?" may be absent. */
function positiveClass(classes: string[], wanted: string): number {
  const index = Math.max(...[wanted, wanted.replace(/\?$/, "")].map((name) => indexOfName(classes, name)));
  if (index >= 0) return index;
  if (!wanted || wanted.endsWith("?")) return classes.length === 2 && CONTROL_CLASS.test(classes[1]) ? 0 : 1;
  throw new PulseError("unknown class", `The positive class "${wanted}" is not among ${listed(classes)}.`);
}

const without = (grid: Grid, names: readonly string[]): Grid =>
  Object.fromEntries(Object.entries(grid).filter(([name]) => !names.includes(name)));

/**
 * Scores a method on subjects that it has not seen, and then trains it on all rows.
 * @param onProgress Hears the share of the work that is done, from 0 to 1.
 * @example runStudy(readTable(rows), { classifier: "svm", folds: 5 }).evaluation.balancedAccuracy
 */
export function runStudy(
  table: Table,
  given: Partial<StudyOptions> = {},
  onProgress: (share: number) => void = () => {},
): { evaluation: Evaluation; model: Model } {
  const options = { ...STUDY_DEFAULTS, ...given };
  const { seed, permutations } = options;
  const examples = toExamples(table, options.features);
  const { classes, classCount } = examples;
  const positive = positiveClass(classes, options.positive);
  const { description, splitsOf } = planValidation(examples, options);
  const repeats = splitsOf(examples);
  const splits = repeats.flat();
  const methodOf = (classifier: string, parameters: ParameterValues, fixed: string[] = []): Method => ({
    classifier,
    parameters: withParameters(classifierNamed(classifier), parameters),
    seed,
    balance: options.balance,
    recipe: table.selection?.recipe && { ...DEFAULT_RECIPE, ...table.selection.recipe },
    search: options.search
      ? {
          grid: classifier === options.classifier ? without(options.grid, fixed) : {},
          folds: options.searchFolds,
          fixed,
        }
      : undefined,
  });
  const method = methodOf(options.classifier, {
    ...stockParameters(classifierNamed(options.classifier), options),
    ...options.parameters,
  });

  const fitCount =
    splits.length * (1 + options.compare.length + permutations) +
    (options.learningCurve ? CURVE_SHARES.length * repeats[0].length : 0) +
    1;
  let fits = 0;
  const onFit = (): void => onProgress(Math.min(1, ++fits / fitCount));
  const scored = (
    name: string,
    { outcomes, trainAccuracy, validationAccuracy }: CrossValidation,
  ): Scored => ({
    name,
    ...(mapValues({ ...scorer(outcomes, classCount, positive)() }, finiteOrNull) as Record<
      keyof Scores,
      number | null
    >),
    intervals: confidenceIntervals(outcomes, classCount, positive, seededRandom(seed)),
    confusion: confusionMatrix(outcomes, classCount),
    trainAccuracy: finiteOrNull(trainAccuracy),
    validationAccuracy: finiteOrNull(validationAccuracy),
  });

  const validated = crossValidate(examples, splits, method, onFit);
  const { outcomes } = validated;
  const scores = scored(
    options.classifier === "svm" ? `svm ${String(method.parameters.kernel)}` : options.classifier,
    validated,
  );
  const others = options.compare.map(({ name, classifier, parameters }) => {
    // What a contender's name states is not searched, or it would be another than its name says.
    const learner = classifierNamed(classifier);
    const contender = methodOf(
      classifier,
      learner.package ? parameters : stockParameters(learner, parameters),
      Object.keys(parameters),
    );
    return scored(name, crossValidate(examples, splits, contender, onFit));
  });
  const byChance = (shuffled: Examples): number =>
    scorer(crossValidate(shuffled, splitsOf(shuffled).flat(), method, onFit).outcomes, classCount, positive)()
      .balancedAccuracy;
  const asGood = range(permutations).filter(
    (run) =>
      byChance(shuffleLabels(examples, seededRandom(seed + run + 1))) >= scores.balancedAccuracy! - 1e-12,
  ).length;
  const heldOut = heldOutScores(outcomes);
  const fitted = fitPipeline(examples, method);
  const model: Model = {
    ...makeModel(fitted, examples, positive, table),
    calibration: fitCalibration(outcomes),
    beatsChance: (scores.intervals.balancedAccuracy?.[0] ?? 0) > 1 / classCount,
  };
  const evaluation: Evaluation = {
    kind: "evaluation",
    ...scores,
    classes,
    positive: classCount === 2 ? classes[positive] : null,
    baseline: maximum(scores.confusion.map(sum)) / outcomes.length,
    permutationP: permutations ? (asGood + 1) / (permutations + 1) : null,
    permutations,
    predictions: predictionsOf(outcomes, heldOut, examples, table.group),
    calibration: checkCalibration(outcomes, heldOut),
    points: strongestPoints(examples),
    searched: options.search,
    roc: (classCount === 2 ? [positive] : range(classCount))
      .map((label) => ({ label: classes[label], points: rocCurve(rankedFor(outcomes, label), label) }))
      .filter(({ points }) => points.flat().every(Number.isFinite)),
    validation: description,
    rows: examples.y.length,
    subjects: new Set(examples.subjects).size,
    features: model.features,
    parameters: fitted.parameters,
    ...(others.length && { comparison: [scores, ...others] }),
    ...(options.learningCurve && { learningCurve: learningCurve(examples, repeats[0], method, onFit) }),
    ...(table.selection && { selection: table.selection }),
    steps: model.steps,
    notes: [
      ...(table.notes ?? []),
      ...examples.notes,
      ...(others.length
        ? [
            "the best of several classifiers on the same folds is a little too high; confirm it on new subjects",
          ]
        : []),
    ],
    simulated: model.simulated,
    ...(table.edited && { edited: true }),
  };
  return { evaluation, model };
}
