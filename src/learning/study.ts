import { listed, PulseError } from "../errors";
import { finiteOrNull, mapValues, range } from "../objects";
import { seededRandom } from "../random";
import { maximum, sum } from "../stats/descriptive";
import { indexOfName } from "../text";
import type { ClassifierName } from "./classifiers";
import { DEFAULT_PARAMETERS, type Grid, type Parameters } from "./classifiers/classifier";
import type { Evaluation, Scored } from "./evaluation";
import { type Examples, toExamples } from "./examples";
import { CURVE_SHARES, learningCurve } from "./learning-curve";
import { confusionMatrix, type Outcome, rankedFor, rocCurve, scorer } from "./metrics";
import { makeModel, type Model } from "./model";
import { crossValidate, fitPipeline, type Method } from "./pipeline";
import { DEFAULT_RECIPE } from "./selection/recipe";
import type { Table } from "./table";
import { confidenceIntervals, shuffleLabels } from "./uncertainty";
import { planValidation, type ValidationOptions } from "./validation";

export interface Contender {
  name: string;
  classifier: ClassifierName;
  parameters: Partial<Parameters>;
}

export interface StudyOptions extends ValidationOptions, Parameters {
  classifier: ClassifierName;
  /** Patterns of the features to use; all, without any. */
  features: string[];
  positive: string;
  balance: boolean;
  search: boolean;
  grid: Grid;
  searchFolds: number;
  /** Others to score on the same folds. They never replace the stored model. */
  compare: Contender[];
  learningCurve: boolean;
  permutations: number;
}

const STUDY_DEFAULTS: StudyOptions = {
  ...DEFAULT_PARAMETERS,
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

function positiveClass(classes: string[], wanted: string): number {
  if (!wanted) return classes.length === 2 && CONTROL_CLASS.test(classes[1]) ? 0 : 1;
  const index = indexOfName(classes, wanted);
  if (index < 0)
    throw new PulseError("unknown class", `The positive class "${wanted}" is not among ${listed(classes)}.`);
  return index;
}

/** Scores a method on subjects that it has not seen, and then trains it on all rows. */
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
  const methodOf = (classifier: ClassifierName, parameters: Parameters): Method => ({
    classifier,
    parameters,
    seed,
    balance: options.balance,
    recipe: table.selection?.recipe && { ...DEFAULT_RECIPE, ...table.selection.recipe },
    search: options.search
      ? { grid: classifier === options.classifier ? options.grid : {}, folds: options.searchFolds }
      : undefined,
  });
  const method = methodOf(options.classifier, options);

  const fitCount =
    splits.length * (1 + options.compare.length + permutations) +
    (options.learningCurve ? CURVE_SHARES.length * repeats[0].length : 0) +
    1;
  let fits = 0;
  const onFit = (): void => onProgress(Math.min(1, ++fits / fitCount));
  const scored = (name: string, outcomes: Outcome[]): Scored => ({
    name,
    ...(mapValues({ ...scorer(outcomes, classCount, positive)() }, finiteOrNull) as Omit<
      Scored,
      "name" | "intervals"
    >),
    intervals: confidenceIntervals(outcomes, classCount, positive, seededRandom(seed)),
  });

  const outcomes = crossValidate(examples, splits, method, onFit);
  const scores = scored(
    options.classifier === "svm" ? `svm ${options.kernel}` : options.classifier,
    outcomes,
  );
  const others = options.compare.map(({ name, classifier, parameters }) =>
    scored(
      name,
      crossValidate(examples, splits, methodOf(classifier, { ...DEFAULT_PARAMETERS, ...parameters }), onFit),
    ),
  );
  const byChance = (shuffled: Examples): number =>
    scorer(crossValidate(shuffled, splitsOf(shuffled).flat(), method, onFit), classCount, positive)()
      .balancedAccuracy;
  const asGood = range(permutations).filter(
    (run) =>
      byChance(shuffleLabels(examples, seededRandom(seed + run + 1))) >= scores.balancedAccuracy! - 1e-12,
  ).length;
  const confusion = confusionMatrix(outcomes, classCount);
  const fitted = fitPipeline(examples, method);
  const model = makeModel(fitted, examples, positive, table);
  const evaluation: Evaluation = {
    kind: "evaluation",
    ...scores,
    classes,
    positive: classCount === 2 ? classes[positive] : null,
    confusion,
    baseline: maximum(confusion.map(sum)) / outcomes.length,
    permutationP: permutations ? (asGood + 1) / (permutations + 1) : null,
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
  };
  return { evaluation, model };
}
