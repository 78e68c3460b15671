import { listed, PulseError } from "../../core/errors";
import { mean } from "../../core/maths/descriptive";
import { groupBy } from "../../core/objects";
import { nameIn, requireColumn, type Table } from "../../core/table";
import { sortedNames } from "../../core/text";
import {
  type AnalysisOptions,
  asRow,
  judged,
  MOST_GROUPS,
  pointsOf,
  type Result,
  valuesOf,
} from "./analysis";
import { cohenKappa, regression } from "./hypothesis-tests";
import { firstNonNumber, type Observation, observations } from "./observations";
import { pressureSweep } from "./sweep";

function alongNumber(table: Table, name: string, patterns: string[]) {
  const column = requireColumn(table, name, "column");
  const bad = firstNonNumber(table, column);
  if (bad >= 0)
    throw new PulseError(
      "text in a number",
      `Column "${column}" must hold numbers, but row ${bad + 1} has ${listed([table.rows[bad][column]])}.`,
    );
  const { features, observed, notes } = observations(table, column, patterns);
  return {
    column,
    features,
    notes,
    observed: observed.filter(({ level }) => Number.isFinite(Number(level))),
  };
}

export function regressOnColumn(table: Table, options: AnalysisOptions): Result {
  const { column, features, observed, notes } = alongNumber(table, options.column || "age", options.features);
  const tests = features.map((feature, index) => {
    const usable = observed.filter(({ values }) => Number.isFinite(values[index]));
    return {
      feature,
      ...regression(
        usable.map(({ level }) => Number(level)),
        valuesOf(usable, index),
      ),
    };
  });
  const rows = judged(tests, options.alpha, notes);
  return {
    title: `Regression on ${column}`,
    rows,
    notes,
    columns: [column],
    points: pointsOf(features, observed, rows),
  };
}

export function labelAgreement(table: Table, options: AnalysisOptions): Result {
  const columns = [
    requireColumn(table, table.label, "label"),
    requireColumn(table, options.column || "dosha", "column"),
  ];
  const pairs = table.rows
    .map((row) => columns.map((column) => nameIn(row, column)?.toLowerCase()))
    .filter((pair) => !pair.includes(undefined));
  const classes = sortedNames(pairs.flat() as string[]);
  if (pairs.length === 0 || classes.length > MOST_GROUPS)
    throw new PulseError(
      "cannot compare",
      `${listed(columns)} must both hold labels, of at most ${MOST_GROUPS} kinds; they have ${classes.length}.`,
    );
  const confusion = classes.map((first) =>
    classes.map((second) => pairs.filter((pair) => pair[0] === first && pair[1] === second).length),
  );
  const notes = [
    ...(pairs.length < table.rows.length ? ["rows that lack either label were left out"] : []),
    ...(classes.length < 2 ? ["kappa is null when there is only one label"] : []),
  ];
  return {
    title: `Agreement of ${columns.join(" and ")}`,
    rows: [asRow({ n: pairs.length, ...cohenKappa(confusion) })],
    classes,
    confusion,
    columns,
    notes,
  };
}

export function sweepPressures(table: Table, options: AnalysisOptions): Result {
  const { column, features, observed, notes } = alongNumber(
    table,
    options.column || "pressure",
    options.features.length ? options.features : ["*peak_amplitude_mean", "amplitude"],
  );
  const curveOf = (members: Observation[], feature: number): [number, number][] =>
    [...groupBy(members, ({ level }) => Number(level))]
      .map(([pressure, at]): [number, number] => [pressure, mean(valuesOf(at, feature))])
      .filter(([, amplitude]) => Number.isFinite(amplitude))
      .sort((a, b) => a[0] - b[0]);
  const curve = curveOf(observed, 0);
  if (curve.length < 3)
    throw new PulseError(
      "too few pressures",
      `A sweep needs amplitudes at three or more values of "${column}".`,
    );
  const subjects = [...groupBy(observed, ({ subject }) => subject)];
  const rows = features.flatMap((feature, index) =>
    [["all", observed] as const, ...(subjects.length > 1 ? subjects : [])].flatMap(
      ([subject = "", members]) => {
        const points = curveOf(members, index);
        return points.length >= 3 ? [asRow({ feature, subject, ...pressureSweep(points) })] : [];
      },
    ),
  );
  return { title: "Contact-pressure sweep", rows, curve, notes, columns: [column] };
}
