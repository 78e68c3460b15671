import { featureInfo, plainName } from "../../features/catalogue";
import type { Evaluation } from "../../study/learning/evaluation";
import type { Selection } from "../../study/learning/selection/select-table";
import { maximum, sum } from "../../core/maths/descriptive";
import { summarise } from "../../study/stats/hypothesis-tests";
import type { FeaturePoints, Stats } from "../../study/stats/result";
import { PLATEAU } from "../../study/stats/sweep";
import { ALERT, Chart, colour, extent, INK, namedAxis, type Point } from "./chart";
import { type Drawn, drawn, type PlotOptions } from "./signal-plots";

/** Any payload that comes from a table. */
export type StudyPayload = Partial<Omit<Evaluation, "kind" | "rows"> & Omit<Stats, "kind" | "rows">> & {
  selection?: Selection;
};

const MOST_RANKED = 16,
  MOST_CORRELATED = 10;
const NEEDS_SELECTION = { lacks: "Needs an fdr-select node before it" };
const NEEDS_EVALUATION = { lacks: "Needs an evaluation from a classify node" };

export function ranking({ selection, simulated }: StudyPayload): Drawn {
  if (!selection) return NEEDS_SELECTION;
  const { kept, recipe } = selection;
  const best = selection.ranking.slice(0, MOST_RANKED);
  const byFdr = recipe.method === "fdr";
  const chart = new Chart({
    title: `FDR of the best ${best.length} of ${selection.ranking.length} features`,
    simulated,
    height: Math.max(80, 15 * best.length),
    x: {
      label: "Fisher's discriminant ratio",
      range: [0, 1.05 * Math.max(best[0].fdr, recipe.threshold, 0.01)],
    },
    y: namedAxis(
      "",
      best.map(({ name }) => plainName(name)),
      true,
    ),
    legend: [["kept", colour(0)], ["dropped", colour(1)], ...(byFdr ? [["threshold", INK] as const] : [])],
  });
  best.forEach(({ name, fdr }, rank) =>
    chart.rectangle([0, rank - 0.36], [fdr, rank + 0.36], colour(kept.includes(name) ? 0 : 1)),
  );
  return drawn(byFdr ? chart.guide([recipe.threshold, -0.5], [recipe.threshold, best.length]) : chart);
}

function paintMatrix(
  chart: Chart,
  matrix: number[][],
  shade: (value: number, row: number) => number,
  label: (value: number) => string,
): Drawn {
  matrix.forEach((values, row) =>
    values.forEach((value, column) => {
      chart
        .rectangle(
          [column - 0.48, row - 0.47],
          [column + 0.48, row + 0.47],
          value < 0 ? colour(1) : colour(0),
          0.05 + 0.7 * (shade(value, row) || 0),
        )
        .label([column, row], label(value));
    }),
  );
  return drawn(chart);
}

export function correlationMatrix({ selection, simulated }: StudyPayload): Drawn {
  if (!selection) return NEEDS_SELECTION;
  const names = selection.correlation.names.slice(0, MOST_CORRELATED);
  const chart = new Chart({
    title: "Correlation (r) among the best features",
    simulated,
    height: Math.max(80, 22 * names.length),
    x: namedAxis(
      "Rank",
      names.map((_, rank) => String(rank + 1)),
    ),
    y: namedAxis(
      "",
      names.map((name, rank) => `${rank + 1} ${plainName(name)}`),
      true,
    ),
    legend: [
      ["positive", colour(0)],
      ["negative", colour(1)],
    ],
  });
  const matrix = selection.correlation.matrix.slice(0, names.length).map((row) => row.slice(0, names.length));
  return paintMatrix(chart, matrix, Math.abs, (r) =>
    Math.abs(r) > 0.95
      ? String(Math.round(r))
      : r.toFixed(1).replace(/^-0\.0|0(?=\.)/, (found) => (found === "0" ? "" : ".0")),
  );
}

export function confusion({ confusion: matrix, classes, simulated, columns }: StudyPayload): Drawn {
  if (!matrix || !classes) return NEEDS_EVALUATION;
  const chart = new Chart({
    title: columns ? "Agreement (rows of the table)" : "Confusion matrix (test rows)",
    simulated,
    height: Math.max(130, 26 * classes.length),
    x: namedAxis(columns?.[1] ?? "Predicted", classes),
    y: namedAxis(columns?.[0] ?? "True", classes, true),
  });
  return paintMatrix(chart, matrix, (count, row) => count / sum(matrix[row]), String);
}

export function roc({ roc: curves, auc, simulated }: StudyPayload): Drawn {
  if (!curves) return NEEDS_EVALUATION;
  const chart = new Chart({
    title: `ROC on unseen subjects, AUC ${auc?.toFixed(2) ?? "unknown"}`,
    simulated,
    height: 200,
    x: { label: "1 − specificity", range: [-0.02, 1] },
    y: { label: "Sensitivity", range: [0, 1.02] },
    legend: [...curves.map(({ label }, index) => [label, colour(index)] as const), ["chance", INK]],
  }).guide([0, 0], [1, 1]);
  curves.forEach(({ points }, index) =>
    chart.line(
      points.filter((_, at) => at % Math.ceil(points.length / 500) === 0 || at === points.length - 1),
      colour(index),
    ),
  );
  return drawn(chart);
}

export function learningCurve({ learningCurve: curve, simulated, name }: StudyPayload): Drawn {
  if (!curve) return { lacks: "Needs a classify node with Learning curve ticked" };
  const chart = new Chart({
    title: `Learning curve of ${name}`,
    simulated,
    x: { label: "Training rows", range: extent(curve.map(({ rows }) => rows)) },
    y: { label: "Balanced accuracy", range: [0, 1.05] },
    legend: [
      ["rows trained on", colour(1)],
      ["unseen subjects", colour(0)],
    ],
  });
  for (const [index, side] of [
    [1, "train"],
    [0, "test"],
  ] as const) {
    const points = curve.map((point): Point => [point.rows, point[side]]);
    chart.line(points, colour(index)).dots(points, colour(index));
  }
  return drawn(chart);
}

export function comparison({ comparison: scored, classes, simulated }: StudyPayload): Drawn {
  if (!scored || !classes) return { lacks: "Needs a classify node with others to compare" };
  const chart = new Chart({
    title: "Classifiers on the same folds",
    simulated,
    height: Math.max(90, 24 * scored.length),
    x: { label: "Balanced accuracy", range: [0, 1.02] },
    y: namedAxis(
      "",
      scored.map(({ name }) => name.replace(/\w+=/g, "")),
      true,
    ),
    legend: [
      ["score and 95% interval", colour(0)],
      ["chance", INK],
    ],
  }).guide([1 / classes.length, -0.5], [1 / classes.length, scored.length]);
  scored.forEach(({ balancedAccuracy, intervals }, row) =>
    chart
      .line(
        (intervals.balancedAccuracy ?? []).map((end) => [end, row]),
        colour(0),
      )
      .dots([[balancedAccuracy ?? 0, row]], colour(0), 4),
  );
  return drawn(chart);
}

/** From -1 to 1, evenly but without order, so that points of one value do not hide each other. */
const scatterOf = (index: number): number => 2 * ((index * 0.618034) % 1) - 1;

/** A feature along a number, such as age. */
function trend({ feature, groups }: FeaturePoints, { columns, simulated }: StudyPayload): Drawn {
  const points = groups.flatMap(({ group, values }) => values.map((value): Point => [Number(group), value]));
  const chart = new Chart({
    title: plainName(feature),
    simulated,
    x: { label: columns?.[0] ?? "", range: extent(points.map(([x]) => x)) },
    y: { label: featureInfo(feature)?.unit ?? "value", range: extent(points.map(([, y]) => y)) },
    legend: [["a subject", colour(0)]],
  });
  return drawn(chart.dots(points, colour(0)));
}

/** Every subject as a point, beside the group's mean and SD. By default, of the feature that differs most. */
export function groupMeans(
  payload: StudyPayload,
  { feature = payload.points?.[0]?.feature }: PlotOptions,
): Drawn {
  const { points = [], summaries = [], simulated, columns, analysis } = payload;
  const found = points.find((one) => one.feature === feature);
  if (found && analysis === "regression") return trend(found, payload);
  const groups = (
    found?.groups.map(({ group, values }) => ({ group, values, ...summarise(values) })) ??
    summaries.filter((summary) => summary.feature === feature).map((summary) => ({ ...summary, values: [] }))
  ).filter(({ n }) => n > 0);
  if (groups.length === 0)
    return {
      lacks: points.length ? `No group means for "${feature}"` : "Needs a stats node that compares groups",
    };
  const ends = groups.map(({ mean, sd }) => [mean! - (sd || 0), mean! + (sd || 0)]);
  const chart = new Chart({
    title: plainName(feature!),
    simulated,
    x: namedAxis(
      columns?.[0] ?? "label",
      groups.map(({ group, n }) => `${group} (${n})`),
    ),
    y: {
      label: featureInfo(feature!)?.unit ?? "value",
      range: extent([...ends.flat(), ...groups.flatMap(({ values }) => values)], 0.08),
    },
    legend: [
      ["a subject", colour(0)],
      ["mean ± SD", INK],
    ],
  });
  groups.forEach(({ mean, values }, index) =>
    chart
      .dots(
        values.map((value, subject) => [index - 0.08 + 0.14 * scatterOf(subject), value]),
        colour(0),
        values.length > 60 ? 1.8 : 2.8,
      )
      .line(
        ends[index].map((end) => [index + 0.18, end]),
        INK,
      )
      .dots([[index + 0.18, mean!]], INK, 3.5),
  );
  return drawn(chart);
}

export function calibration({ calibration: check, simulated }: StudyPayload): Drawn {
  if (!check) return NEEDS_EVALUATION;
  const chart = new Chart({
    title: "Do the scores mean what they say?",
    simulated,
    x: { label: "Score on unseen subjects", range: [0, 1.02] },
    y: { label: "Share that was right", range: [0, 1.15] },
    legend: [
      ["rows with about that score", colour(0)],
      ["ideal", INK],
    ],
  }).guide([0, 0], [1, 1]);
  for (const { score, right, rows } of check.bins)
    chart.dots([[score, right]], colour(0), 4).label([score, right], String(rows), 7);
  return drawn(chart);
}

export function sweep({ curve, simulated }: StudyPayload): Drawn {
  if (!curve) return { lacks: "Needs a stats node set to the pressure sweep" };
  const top = maximum(curve.map(([, amplitude]) => amplitude));
  const range = extent(curve.map(([pressure]) => pressure));
  return drawn(
    new Chart({
      title: "Contact-pressure sweep",
      simulated,
      x: { label: "Contact pressure (mmHg)", range },
      y: { label: "Signal units", range: [0, 1.1 * top || 1] },
      legend: [
        ["mean amplitude", colour(0)],
        [`${100 * PLATEAU}% of the maximum`, ALERT],
      ],
    })
      .guide([range[0], PLATEAU * top], [range[1], PLATEAU * top], ALERT)
      .line(curve, colour(0))
      .dots(curve, colour(0)),
  );
}
