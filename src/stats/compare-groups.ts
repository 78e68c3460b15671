import { listed, PulseError } from "../errors";
import { sortedNames } from "../learning/examples";
import { requireColumn, type Table } from "../learning/table";
import { finiteOrNull } from "../objects";
import {
  type Analysis,
  type AnalysisOptions,
  asRow,
  judged,
  MOST_GROUPS,
  type Result,
  valuesOf,
} from "./analysis";
import { maximum, median, minimum } from "./descriptive";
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
    isPaired = false,
  ): Analysis =>
  (table, options) => {
    if (isPaired) requireColumn(table, table.group, "Subject column");
    const { features, groups, overlapping, result } = grouped(table, options, 2);
    if (isPaired && !overlapping)
      throw new PulseError(
        "no pairs",
        `The paired test needs subjects that are in both groups, and no "${table.group}" is. Use Welch's test for separate groups.`,
      );
    if (overlapping && !isPaired) result.notes.push(SHARED_SUBJECTS);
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

export const welch = pairwise("Welch's t-test", independent(welchTest));
export const student = pairwise("Student's t-test", independent(studentTest));
export const paired = pairwise("Paired t-test", bySubject, true);

export function oneWayAnova(table: Table, options: AnalysisOptions): Result {
  const { features, groups, overlapping, result } = grouped(table, options, 2);
  if (overlapping) result.notes.push(SHARED_SUBJECTS);
  const tests = features.map((feature, index) => ({
    feature,
    ...anova(groups.map(({ members }) => valuesOf(members, index)).filter(({ length }) => length)),
  }));
  return { ...result, title: "One-way ANOVA", rows: judged(tests, options.alpha, result.notes) };
}

export function groupSummaries(table: Table, options: AnalysisOptions): Result {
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
}
