import { listed, PulseError } from "../errors";
import { sortedNames } from "../learning/examples";
import { nameIn, requireColumn, type Row, type Table } from "../learning/table";
import { finiteOrNull, groupBy, mapValues } from "../objects";
import { maximum, mean, median, minimum } from "./descriptive";
import {
  anova,
  cohenKappa,
  holm,
  pairedTest,
  regression,
  studentTest,
  summarise,
  type Summary,
  type TTest,
  welchTest,
} from "./hypothesis-tests";
import { firstNonNumber, type Observation, observations } from "./observations";
import type { Stats } from "./result";
import { pressureSweep } from "./sweep";

export interface StatsOptions {
  analysis: keyof typeof ANALYSES;
  /** Patterns of the features to test; all, without any. */
  features: string[];
  /** The number to regress on, the second labels, or the pressures. */
  column: string;
  alpha: number;
}

type Result = Pick<Stats, "title" | "rows" | "notes"> & Partial<Stats>;
type Analysis = (table: Table, options: StatsOptions) => Result;

const MOST_GROUPS = 20;
const asRow = (cells: object): Row =>
  mapValues({ ...cells } as Row, (cell) => (typeof cell === "number" ? finiteOrNull(cell) : cell));
const valuesOf = (observed: Observation[], feature: number): number[] =>
  observed.map(({ values }) => values[feature]).filter(Number.isFinite);

/** Adds Holm's p across all the tests of one run, and both verdicts. */
function judged(tests: { p: number }[], alpha: number, notes: string[]): Row[] {
  const adjusted = holm(tests.map(({ p }) => p));
  const verdict = (p: number): boolean | null => (Number.isNaN(p) ? null : p < alpha);
  if (adjusted.some(Number.isNaN))
    notes.push("a test is null where there are too few values, or they do not vary");
  return tests.map((test, index) =>
    asRow({
      ...test,
      pHolm: adjusted[index],
      significant: verdict(test.p),
      significantHolm: verdict(adjusted[index]),
    }),
  );
}

function grouped(table: Table, { features: patterns }: StatsOptions, least: number) {
  const column = requireColumn(table, table.label, "Class column");
  const { features, observed, notes } = observations(table, column, patterns);
  const levels = sortedNames(observed.map(({ level }) => level));
  if (levels.length < least || levels.length > MOST_GROUPS)
    throw new PulseError(
      levels.length < least ? "only one group" : "too many groups",
      `Column "${column}" has ${levels.length} different values (${listed(levels, 5)}); ${least} to ${MOST_GROUPS} groups are needed.`,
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
    overlapping: new Set(named).size < named.length,
    result: { summaries, notes, columns: [column] },
  };
}

const SHARED_SUBJECTS =
  "some subjects are in several groups, so the groups are not independent; the paired test suits that";

const pairwise =
  (
    title: string,
    test: (first: Observation[], second: Observation[], feature: number) => TTest & { n: number },
    paired = false,
  ): Analysis =>
  (table, options) => {
    if (paired) requireColumn(table, table.group, "Subject column");
    const { features, groups, overlapping, result } = grouped(table, options, 2);
    if (paired && !overlapping)
      throw new PulseError(
        "no pairs",
        `The paired test needs subjects that are in both groups, and no "${table.group}" is. Use Welch's test for separate groups.`,
      );
    if (overlapping && !paired) result.notes.push(SHARED_SUBJECTS);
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
    return { ...result, title, rows: judged(tests, options.alpha, result.notes) };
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

function alongNumber(table: Table, name: string, patterns: string[]) {
  const column = requireColumn(table, name, "Column");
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

export const ANALYSES = {
  welch: pairwise("Welch's t-test", independent(welchTest)),
  student: pairwise("Student's t-test", independent(studentTest)),
  paired: pairwise("Paired t-test", bySubject, true),
  anova(table: Table, options: StatsOptions): Result {
    const { features, groups, overlapping, result } = grouped(table, options, 2);
    if (overlapping) result.notes.push(SHARED_SUBJECTS);
    const tests = features.map((feature, index) => ({
      feature,
      ...anova(groups.map(({ members }) => valuesOf(members, index)).filter(({ length }) => length)),
    }));
    return { ...result, title: "One-way ANOVA", rows: judged(tests, options.alpha, result.notes) };
  },
  summary(table: Table, options: StatsOptions): Result {
    const { features, groups, result } = grouped(table, options, 1);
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
    return { ...result, title: "Group summaries", rows };
  },
  regression(table: Table, options: StatsOptions): Result {
    const { column, features, observed, notes } = alongNumber(
      table,
      options.column || "age",
      options.features,
    );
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
    return {
      title: `Regression on ${column}`,
      rows: judged(tests, options.alpha, notes),
      notes,
      columns: [column],
    };
  },
  agreement(table: Table, options: StatsOptions): Result {
    const columns = [
      requireColumn(table, table.label, "Class column"),
      requireColumn(table, options.column || "dosha", "Column"),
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
  },
  sweep(table: Table, options: StatsOptions): Result {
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
    if (curveOf(observed, 0).length < 3)
      throw new PulseError(
        "too few pressures",
        `A sweep needs amplitudes at three or more values of "${column}".`,
      );
    const subjects = [...groupBy(observed, ({ subject }) => subject)];
    const rows = features.flatMap((feature, index) =>
      [["all", observed] as const, ...(subjects.length > 1 ? subjects : [])]
        .filter(([, members]) => curveOf(members, index).length >= 3)
        .map(([subject = "", members]) =>
          asRow({ feature, subject, ...pressureSweep(curveOf(members, index)) }),
        ),
    );
    return { title: "Contact-pressure sweep", rows, curve: curveOf(observed, 0), notes, columns: [column] };
  },
};

export function analyse(table: Table, given: Partial<StatsOptions> = {}): Stats {
  const options: StatsOptions = { analysis: "welch", features: [], column: "", alpha: 0.05, ...given };
  const result = ANALYSES[options.analysis](table, options);
  return {
    kind: "stats",
    analysis: options.analysis,
    ...result,
    notes: [...(table.notes ?? []), ...result.notes],
    simulated: table.simulated === true,
  };
}
