import { listed, PulseError } from "../../core/errors";
import { maximum, median, minimum } from "../../core/maths/descriptive";
import { finiteOrNull } from "../../core/objects";
import { columnsOf, requireColumn, type Row, type Table } from "../../core/table";
import { counted, sortedNames } from "../../core/text";
import { cellNumber } from "../../input/text/cells";
import {
  type Analysis,
  type AnalysisOptions,
  asRow,
  judged,
  MOST_GROUPS,
  pointsOf,
  type Result,
  valuesOf,
} from "./analysis";
import {
  anova,
  pairedTest,
  studentTest,
  summarise,
  type Summary,
  type TTest,
  welchTest,
} from "./hypothesis-tests";
import { type Observation, observations } from "./observations";

function grouped(table: Table, { features: patterns }: AnalysisOptions, least: number) {
  const column = requireColumn(table, table.label, "label");
  const { features, observed, notes } = observations(table, column, patterns);
  const levels = sortedNames(observed.map(({ level }) => level));
  if (levels.length < least || levels.length > MOST_GROUPS)
    throw new PulseError(
      levels.length < least ? "only one group" : "too many groups",
      `Column "${column}" has ${counted(levels.length, "different value")} (${listed(levels, 5)}); ${least} to ${MOST_GROUPS} groups are needed.`,
    );
  const groups = levels.map((name) => ({ name, members: observed.filter(({ level }) => level === name) }));
  const summaries = features.flatMap((feature, index) =>
    groups.map(({ name, members }) => {
      const { n, mean: centre, sd } = summarise(valuesOf(members, index));
      return { feature, group: name, n, mean: finiteOrNull(centre), sd: finiteOrNull(sd) };
    }),
  );
  const named = observed.flatMap(({ subject }) => subject ?? []);
  return {
    features,
    groups,
    withRows: (title: string, rows: Row[]): Result => ({
      title,
      rows,
      summaries,
      notes,
      columns: [column],
      points: pointsOf(features, observed, rows),
    }),
    overlapping: new Set(named).size < named.length,
    notes,
  };
}

const SHARED_SUBJECTS =
  "some subjects are in several groups, so the groups are not independent; the paired test suits that";

const pairwise =
  (
    title: string,
    test: (first: Observation[], second: Observation[], feature: number) => TTest & { n: number },
    isPaired = false,
  ): Analysis =>
  (table, options) => {
    if (isPaired) requireColumn(table, table.group, "group");
    const { features, groups, overlapping, notes, withRows } = grouped(table, options, 2);
    if (isPaired && !overlapping)
      throw new PulseError(
        "no pairs",
        `The paired test needs subjects that are in both groups, and no "${table.group}" is. Use Welch's test for separate groups.`,
      );
    if (overlapping && !isPaired) notes.push(SHARED_SUBJECTS);
    const tests = features.flatMap((feature, index) =>
      groups.flatMap((first, at) =>
        groups.slice(at + 1).map((second) => ({
          feature,
          first: first.name,
          second: second.name,
          ...test(first.members, second.members, index),
        })),
      ),
    );
    return withRows(title, judged(tests, options.alpha, notes));
  };

const independent =
  (test: (a: Summary, b: Summary) => TTest) =>
  (first: Observation[], second: Observation[], feature: number) => {
    const [a, b] = [first, second].map((members) => summarise(valuesOf(members, feature)));
    return { n: a.n + b.n, ...test(a, b) };
  };

function bySubject(first: Observation[], second: Observation[], feature: number): TTest & { n: number } {
  const others = new Map(second.map(({ subject, values }) => [subject, values[feature]]));
  const pairs = first.filter(
    ({ subject, values }) => subject !== undefined && Number.isFinite(values[feature] + others.get(subject)!),
  );
  return {
    n: pairs.length,
    ...pairedTest(
      valuesOf(pairs, feature),
      pairs.map(({ subject }) => others.get(subject)!),
    ),
  };
}

export const welch = pairwise("Welch's t-test", independent(welchTest));
export const student = pairwise("Student's t-test", independent(studentTest));
export const paired = pairwise("Paired t-test", bySubject, true);

/** The table with a column of numbers, such as age, cut into bands that become its classes. */
function inBands(table: Table, { column, bands }: AnalysisOptions): Table {
  const label = requireColumn(table, column || "age", "column");
  const edges = bands.toSorted((a, b) => a - b);
  const names = [
    `0 to under ${edges[0]}`,
    ...edges.map((edge, at) =>
      at + 1 < edges.length ? `${edge} to under ${edges[at + 1]}` : `${edge} and over`,
    ),
  ];
  const bandOf = (row: Row): string | null => {
    const value = cellNumber(row[label]);
    if (value === undefined)
      throw new PulseError(
        "text in a number",
        `Column "${label}" must hold numbers, but one row has ${listed([row[label]])}.`,
      );
    return Number.isNaN(value) ? null : names[edges.filter((edge) => value >= edge).length];
  };
  const features = table.features ?? columnsOf(table.rows).filter((name) => name !== table.label);
  return { ...table, label, features, rows: table.rows.map((row) => ({ ...row, [label]: bandOf(row) })) };
}

export function oneWayAnova(given: Table, options: AnalysisOptions): Result {
  const table = options.bands.length ? inBands(given, options) : given;
  const { features, groups, overlapping, notes, withRows } = grouped(table, options, 2);
  if (overlapping) notes.push(SHARED_SUBJECTS);
  const tests = features.map((feature, index) => ({
    feature,
    ...anova(groups.map(({ members }) => valuesOf(members, index)).filter(({ length }) => length)),
  }));
  return withRows(
    options.bands.length ? `One-way ANOVA over bands of ${table.label}` : "One-way ANOVA",
    judged(tests, options.alpha, notes),
  );
}

export function groupSummaries(table: Table, options: AnalysisOptions): Result {
  const { features, groups, withRows } = grouped(table, options, 1);
  const rows = features.flatMap((feature, index) =>
    groups.map(({ name, members }) => {
      const values = valuesOf(members, index);
      return asRow({
        feature,
        group: name,
        ...summarise(values),
        median: median(values),
        min: minimum(values),
        max: maximum(values),
      });
    }),
  );
  return withRows("Group summaries", rows);
}
