// Who a result is about: the count from recorded to analysed, and what the groups were like.
import { maximum, mean, minimum, sd, sum } from "../core/maths/descriptive";
import { finiteOrNull, groupBy, isNumber, own, unique } from "../core/objects";
import { DISPLACED_BY_REAL } from "../core/signal/simulated";
import { subjectKey } from "../core/subjects";
import { LABEL_NOT_KEPT, nameIn, type Row, type Table } from "../core/table";
import { sortedNames } from "../core/text";
import { cellNumber } from "../input/text/cells";
import { detailColumn, kindIn } from "./details";

export interface CohortGroup {
  group: string;
  subjects: number;
  /** Of those whose age is known. */
  age?: { n: number; mean: number; sd: number | null };
  sexes: Record<string, number>;
}

export interface Cohort {
  /** In subjects. */
  recorded: number;
  analysed: number;
  /** Whose records were left out, and how many subjects that left with none. */
  leftOut: { reason: string; records: number; names: string[]; subjectsLost: number }[];
  groups: CohortGroup[];
  /** The details in which the groups plainly differ. */
  unlikeIn: string[];
}

/** Rows of a table that an analysis could not use, with the reason. */
export type Unused = [rows: readonly Row[], reason: string];

/** Groups differ plainly by this many SDs of age, or by this share of one sex. */
const UNLIKE_SDS = 0.5;
const UNLIKE_SHARE = 0.25;

function groupOf(group: string, people: readonly Row[], [age, sex]: (string | undefined)[]): CohortGroup {
  const ages = people.map((row) => cellNumber(own(row, age ?? ""))).filter(isNumber);
  const sexes = groupBy(
    people.flatMap((row) => kindIn(row, sex ?? "") ?? []),
    String,
  );
  return {
    group,
    subjects: people.length,
    ...(ages.length > 0 && { age: { n: ages.length, mean: mean(ages), sd: finiteOrNull(sd(ages)) } }),
    sexes: Object.fromEntries([...sexes].map(([kind, { length }]) => [kind, length])),
  };
}

function differences(groups: readonly CohortGroup[]): string[] {
  const gapIn = (values: number[]): number => maximum(values) - minimum(values);
  const ages = groups.flatMap(({ age }) => age ?? []);
  const sexes = groups.map((group) => group.sexes).filter((counts) => Object.keys(counts).length);
  const shareGaps = unique(sexes.flatMap(Object.keys)).map((kind) =>
    gapIn(sexes.map((counts) => (own(counts, kind) ?? 0) / sum(Object.values(counts)))),
  );
  return [
    ...(gapIn(ages.map((age) => age.mean)) > UNLIKE_SDS * mean(ages.map((age) => age.sd).filter(isNumber))
      ? ["age"]
      : []),
    ...(maximum(shareGaps) > UNLIKE_SHARE ? ["sex"] : []),
  ];
}

export function cohortOf(table: Table, unused: readonly Unused[] = []): Cohort {
  const personIn = (row: Row): unknown => subjectKey(nameIn(row, table.group)) || row;
  const reasons = new Map(unused.flatMap(([rows, reason]) => rows.map((row) => [row, reason] as const)));
  for (const row of table.rows)
    if (nameIn(row, table.label) === undefined) reasons.set(row, "it has no label");
  const used = table.rows.filter((row) => !reasons.has(row));
  // A simulated subject is nobody who was recorded, or lost.
  const realRecords = (table.leftOut ?? [])
    .filter(({ reason }) => reason !== DISPLACED_BY_REAL)
    // Whoever was never to be in the study is not lost to a poor signal.
    .sort((a, b) => Number(b.reason === LABEL_NOT_KEPT) - Number(a.reason === LABEL_NOT_KEPT));
  const gone = [
    ...realRecords.map((record) => ({
      reason: record.reason,
      name: record.subject ?? record.file,
      person: subjectKey(record.subject) || record,
    })),
    ...[...reasons].map(([row, reason]) => ({
      reason,
      name: nameIn(row, table.group) ?? nameIn(row, "file"),
      person: personIn(row),
    })),
  ];
  const counted = new Set(used.map(personIn));
  const analysed = counted.size;
  const leftOut = [...groupBy(gone, ({ reason }) => reason)].map(([reason, records]) => {
    const before = counted.size;
    for (const { person } of records) counted.add(person);
    return {
      reason,
      records: records.length,
      names: unique(records.flatMap(({ name }) => name ?? [])),
      subjectsLost: counted.size - before,
    };
  });
  const columns = ["age", "sex"].map((name) => detailColumn(table, name));
  const byLabel = groupBy(used, (row) => nameIn(row, table.label)!);
  const groups = sortedNames(byLabel.keys()).map((group) =>
    groupOf(
      group,
      Array.from(groupBy(byLabel.get(group)!, personIn).values(), ([row]) => row),
      columns,
    ),
  );
  return { recorded: counted.size, analysed, leftOut, groups, unlikeIn: differences(groups) };
}
