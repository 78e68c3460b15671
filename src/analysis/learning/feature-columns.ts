import { listed, PulseError } from "../../core/errors";
import { own } from "../../core/objects";
import { checkTableSize, columnsOf, type Table } from "../../core/table";
import { unmatched, wildcardMatcher } from "../../core/text";
import { cellNumber } from "../../input/text/cells";

export interface FeatureColumns {
  names: string[];
  columns: number[][];
  notes: string[];
}

/** The table's columns of numbers, other than class and subject, that match `patterns` (all, without any). */
export function featureColumns(table: Table, patterns: readonly string[] = []): FeatureColumns {
  const { rows, label, group } = table;
  const all = (
    patterns.length
      ? columnsOf(rows).filter((name) => table.features?.includes(name) ?? true)
      : (table.features ?? columnsOf(rows))
  ).filter((name) => name !== label && name !== group);
  const wanted = patterns.length ? all.filter(wildcardMatcher(patterns)) : all;
  if (patterns.length && wanted.length === 0)
    throw new PulseError(
      "no such features",
      `No feature matches ${listed(patterns)}. The table has ${listed(all)}.`,
    );
  checkTableSize(rows.length, wanted.length);
  const result: FeatureColumns = { names: [], columns: [], notes: [] };
  result.notes.push(...unmatched("the feature pattern", patterns, all));
  const texts: string[] = [],
    empty: string[] = [];
  for (const name of wanted) {
    const column = rows.map((row) => cellNumber(own(row, name)));
    const textCount = column.filter((value) => value === undefined).length;
    const numberCount = column.filter(Number.isFinite).length;
    const at = column.indexOf(undefined);
    const hasCommas = at >= 0 && /^\s*-?\d+,\d+\s*$/.test(String(rows[at][name]));
    if (textCount && (numberCount >= textCount || hasCommas))
      throw new PulseError(
        "text in a number",
        `Column "${name}" holds numbers, but row ${at + 1} has ${JSON.stringify(rows[at][name]).slice(0, 40)}. ${hasCommas ? "Write decimals with a point" : "Correct it, or leave it empty"}.`,
      );
    if (textCount || !numberCount) (textCount ? texts : empty).push(name);
    else {
      result.names.push(name);
      result.columns.push(column as number[]);
    }
  }
  if (texts.length) result.notes.push(`text columns are not features: ${listed(texts, 6)}`);
  if (empty.length) result.notes.push(`columns without values were left out: ${listed(empty, 6)}`);
  if (result.names.length === 0)
    throw new PulseError(
      "no features",
      `The table has no column of numbers to use as a feature. ${result.notes.join("; ")}`.trim(),
    );
  return result;
}
