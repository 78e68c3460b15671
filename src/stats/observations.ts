import { cellNumber, featureColumns } from "../learning/feature-columns";
import { nameIn, type Table } from "../learning/table";
import { groupBy, own, range } from "../objects";
import { counted } from "../text";
import { mean } from "./descriptive";

/** One subject at one level of a column, with the mean of their rows there. */
export interface Observation {
  subject: string | undefined;
  level: string;
  values: number[];
}

/** A subject's repeats are averaged, because a test that counts them as separate people gives too small a p. */
export function observations(
  table: Table,
  column: string,
  patterns: readonly string[],
): { features: string[]; observed: Observation[]; notes: string[] } {
  const { names, columns, notes } = featureColumns({ ...table, label: column }, patterns);
  const features = names.filter((name) => name !== table.label);
  const kept = columns.filter((_, index) => names[index] !== table.label);
  const { rows, group } = table;
  const levelled = range(rows.length).filter((row) => nameIn(rows[row], column) !== undefined);
  const cells = groupBy(levelled, (row) =>
    JSON.stringify([nameIn(rows[row], group) ?? row, nameIn(rows[row], column)]),
  );
  if (levelled.length < rows.length)
    notes.push(`left out: ${counted(rows.length - levelled.length, "row")} without "${column}"`);
  if (cells.size < levelled.length) notes.push("a subject's repeated rows were averaged first");
  const observed = [...cells.values()].map((members) => ({
    subject: nameIn(rows[members[0]], group),
    level: nameIn(rows[members[0]], column)!,
    values: kept.map((values) => mean(members.map((row) => values[row]).filter(Number.isFinite))),
  }));
  return { features, observed, notes };
}

export const firstNonNumber = ({ rows }: Table, column: string): number =>
  rows.findIndex((row) => cellNumber(own(row, column)) === undefined);
