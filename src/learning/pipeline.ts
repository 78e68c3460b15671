// Everything that is learned from rows is learned here, so that a fold can never see its test rows.
import { range, unique } from "../objects";
import { seededRandom } from "../random";
import { indexOfMaximum } from "../stats/descriptive";
import { classifierNamed, type ClassifierName } from "./classifiers";
import type { Grid, Parameters } from "./classifiers/classifier";
import { type Examples, pickRows } from "./examples";
import { type Split, stratifiedFolds } from "./folds";
import { type Outcome, scorer } from "./metrics";
import { fitScaling, scaleRow, type Scaling } from "./scaling";
import { fitRecipe, project, type Projection, type Recipe } from "./selection/recipe";

export interface Method {
  classifier: ClassifierName;
  parameters: Parameters;
  /** Weigh the classes equally, however many rows each has. */
  balance: boolean;
  recipe?: Recipe;
  /** Choose parameters by an inner cross-validation. An empty grid means the classifier's own. */
  search?: { grid: Grid; folds: number };
  seed: number;
}

export interface Fitted {
  classifier: ClassifierName;
  parameters: Partial<Parameters>;
  scaling: Scaling;
  projection: Projection;
  /** The classes that the training rows had, of `classCount`. */
  seen: number[];
  classCount: number;
  state?: unknown;
}

type Prepared = Pick<Fitted, "scaling" | "projection"> & { examples: Examples };

function prepare(raw: Examples, { recipe, seed }: Method): Prepared {
  const scaling = fitScaling(raw.x);
  const scaled = { ...raw, x: raw.x.map((row) => scaleRow(scaling, row)) };
  const projection = recipe
    ? fitRecipe(recipe, raw, scaled, seededRandom(seed))
    : { columns: range(raw.x[0].length) };
  return { scaling, projection, examples: { ...scaled, x: scaled.x.map((row) => project(projection, row)) } };
}

function fitClassifier(
  { scaling, projection, examples }: Prepared,
  { classifier, balance, seed }: Method,
  parameters: Parameters,
): Fitted {
  const { x, classCount } = examples;
  const seen = unique(examples.y).sort((a, b) => a - b);
  const y = examples.y.map((label) => seen.indexOf(label));
  const counts = seen.map((_, label) => y.filter((other) => other === label).length);
  const weights = y.map((label) => (balance ? y.length / (seen.length * counts[label]) : 1));
  const learner = classifierNamed(classifier);
  const state =
    seen.length > 1
      ? learner.fit({ x, y, weights, classCount: seen.length }, parameters, seededRandom(seed))
      : undefined;
  return {
    classifier,
    parameters: Object.fromEntries(learner.parameters.map((name) => [name, parameters[name]])),
    scaling,
    projection,
    seen,
    classCount,
    state,
  };
}

/** One score a class, for a row of raw features. */
export function scoreRow(
  { classifier, scaling, projection, seen, classCount, state }: Fitted,
  row: readonly number[],
): number[] {
  const scores =
    state === undefined
      ? [1]
      : classifierNamed(classifier).scores(state, project(projection, scaleRow(scaling, row)));
  return range(classCount).map((label) => scores[seen.indexOf(label)] ?? 0);
}

export const outcomesOf = (
  fitted: Fitted,
  { x, y, subjects }: Examples,
  rows: readonly number[],
): Outcome[] =>
  rows.map((row) => ({ subject: subjects[row], truth: y[row], scores: scoreRow(fitted, x[row]) }));

function gridPoints(base: Parameters, grid: Grid): Parameters[] {
  return Object.entries(grid).reduce(
    (points, [name, values]) =>
      points.flatMap((point) => values.map((value) => ({ ...point, [name]: value }))),
    [base],
  );
}

function searchParameters(examples: Examples, method: Method, featureCount: number): Parameters {
  const { grid, folds } = method.search!;
  const points = gridPoints(
    method.parameters,
    Object.keys(grid).length
      ? grid
      : classifierNamed(method.classifier).grid(method.parameters, featureCount),
  );
  const splits = stratifiedFolds(examples, folds, seededRandom(method.seed)).filter(
    ({ train }) => train.length,
  );
  if (points.length === 1 || splits.length === 0) return points[0];
  const prepared = splits.map(({ train }) => prepare(pickRows(examples, train), method));
  const merits = points.map((point) => {
    const outcomes = splits.flatMap(({ test }, fold) =>
      outcomesOf(fitClassifier(prepared[fold], method, point), examples, test),
    );
    const { balancedAccuracy, auc } = scorer(outcomes, examples.classCount, 1)();
    return balancedAccuracy + 1e-3 * (auc || 0);
  });
  return points[indexOfMaximum(merits)];
}

export function fitPipeline(examples: Examples, method: Method): Fitted {
  const prepared = prepare(examples, method);
  return fitClassifier(
    prepared,
    method,
    method.search ? searchParameters(examples, method, prepared.examples.x[0].length) : method.parameters,
  );
}

export function crossValidate(
  examples: Examples,
  splits: readonly Split[],
  method: Method,
  onFit: () => void,
): Outcome[] {
  return splits.flatMap(({ train, test }) => {
    const outcomes = outcomesOf(fitPipeline(pickRows(examples, train), method), examples, test);
    onFit();
    return outcomes;
  });
}
