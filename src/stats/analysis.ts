// What the analyses of a table have in common.
import type { Row, Table } from "../learning/table";
import { finiteOrNull, mapValues } from "../objects";
import { holm } from "./hypothesis-tests";
import type { Observation } from "./observations";
import type { Stats } from "./result";

export interface AnalysisOptions {
  /** Patterns of the features to test; all, without any. */
  features: string[];
  /** The number to regress on, the second labels, or the pressures. */
  column: string;
  alpha: number;
}

export type Result = Pick<Stats, "title" | "rows" | "notes"> & Partial<Stats>;
export type Analysis = (table: Table, options: AnalysisOptions) => Result;

export const MOST_GROUPS = 20;
export const asRow = (cells: object): Row =>
  mapValues({ ...cells } as Row, (cell) => (typeof cell === "number" ? finiteOrNull(cell) : cell));
export const valuesOf = (observed: Observation[], feature: number): number[] =>
  observed.map(({ values }) => values[feature]).filter(Number.isFinite);

/** Adds Holm's p across all the tests of one run, and both verdicts. */
export function judged(tests: { p: number }[], alpha: number, notes: string[]): Row[] {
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
