import { PulseError } from "../errors";
import { range } from "../objects";
import { correlation, differences } from "../stats/descriptive";
import { findColumn, withoutUnit } from "./pick-channels";
import { type ReadOptions, TIME_UNITS, type TimeUnit } from "./recording";
import type { Layout } from "./table-layout";

const TIME_NAME =
  /^(t|ts|x_value|zeit|tiempo|temps|clock|epoch|elapsed.*|(milli|micro|nano)s|[mµμun]?s|m?secs?|(milli|micro|nano)?seconds?)$|time(?!s$)|^t[_ ][mµμun]?s$/i;
const INDEX_NAME =
  /^(#|n|no\.?|nr\.?|num\.?|i|id|idx|index|row|line|seq\w*|counter|packet\w*|frame|s(ample|r|l)?[_ .]*(no\.?|nr|num\w*|index|id|#)|unnamed: 0)$/i;
const LEAST_ROWS_FOR_SHAPE = 16;

export const isTimeName = (name: string): boolean => TIME_NAME.test(withoutUnit(name));
export const isIndexName = (name: string): boolean => INDEX_NAME.test(withoutUnit(name));

/** The unit that a column's name or unit row gives. */
export function namedTimeUnit(text: string): TimeUnit | undefined {
  const words = text
    .replace(/([a-z])([A-Z])/g, "$1 $2")
    .toLowerCase()
    .split(/[^a-zµμ]+/);
  const has = (pattern: RegExp): boolean => words.some((word) => pattern.test(word));
  if (has(/^(ms|msecs?|milli(s|sec\w*)?)$/)) return "ms";
  if (has(/^([uµμ]s|[uµμ]secs?|micro(s|sec\w*)?)$/)) return "us";
  if (has(/^(ns|nsecs?|nano(s|sec\w*)?)$/)) return "ns";
  return has(/^(s|secs?|seconds?)$/) ? "s" : undefined;
}

/** The units lie a thousandfold apart, so just one of them gives a rate from 15 Hz to 15 kHz. */
export function likelyTimeUnit(step: number): TimeUnit {
  const units = Object.keys(TIME_UNITS) as TimeUnit[];
  return units.find((unit) => 1 / (step * TIME_UNITS[unit]) >= 15) ?? "ns";
}

const shareOf = (steps: number[], fits: (step: number) => boolean): number =>
  steps.filter(fits).length / steps.length;

/** `values` holds the first rows of each column, without the missing ones. */
export function findRoles(
  { columns, kinds }: Layout,
  values: number[][],
  options: ReadOptions,
): { time?: number; signals: number[] } {
  const valued = range(columns.length).filter((column) => kinds[column] !== "other");
  const steps = values.map(differences);
  const long = (column: number): boolean => values[column].length >= LEAST_ROWS_FOR_SHAPE;
  const advances = (column: number): boolean =>
    shareOf(steps[column], (step) => step >= 0) >= 0.7 && steps[column].some((step) => step > 0);
  const counts = (column: number): boolean => shareOf(steps[column], (step) => step === 1) > 0.9;
  const climbs = (column: number): boolean =>
    long(column) &&
    shareOf(steps[column], (step) => step >= 0) > 0.99 &&
    correlation(values[column], range(values[column].length)) > 0.95;
  const picked = (options.channels ?? []).flatMap((wanted) =>
    columns.some(Boolean) || /^\d+$/.test(String(wanted)) ? findColumn(columns, wanted, "Channels") : [],
  );
  const free = valued.length > 1 ? valued.filter((column) => !picked.includes(column)) : [];

  const backwards = free.find(
    (column) =>
      (kinds[column] === "clock" || isTimeName(columns[column])) &&
      long(column) &&
      shareOf(steps[column], (step) => step <= 0) > 0.99 &&
      shareOf(steps[column], (step) => step < 0) > 0.01,
  );
  if (backwards !== undefined && !options.timeColumn)
    throw new PulseError(
      "time runs backwards",
      `The times in column ${backwards + 1} run backwards. Sort the rows from oldest to newest, or set Time column to "none".`,
    );

  const named = free.filter(
    (column) =>
      kinds[column] === "clock" ||
      (isTimeName(columns[column]) && (advances(column) || /time/i.test(columns[column]))),
  );
  const indices = free.filter(
    (column) =>
      !named.includes(column) &&
      ((isIndexName(columns[column]) && advances(column)) || (long(column) && counts(column))),
  );
  const unnamed = free.filter(
    (column) => !named.includes(column) && !indices.includes(column) && climbs(column),
  );
  // Of several clocks, the finest is the sampler's.
  const ticks = (column: number): number => shareOf(steps[column], (step) => step > 0);
  const best = named.filter(advances).sort((a, b) => ticks(b) - ticks(a))[0] ?? unnamed[0];
  const chosen =
    options.timeColumn?.toLowerCase() === "none"
      ? undefined
      : options.timeColumn
        ? findColumn(columns, options.timeColumn, "Time column")
        : best;
  const signals = valued.filter(
    (column) => kinds[column] === "number" && ![...named, ...indices, best, chosen].includes(column),
  );
  return { time: chosen, signals };
}
