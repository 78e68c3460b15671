import { PulseError } from "../../core/errors";
import type { Table } from "../../core/table";
import type { AnalysisOptions, Result } from "./analysis";
import { groupSummaries, oneWayAnova, paired, student, welch } from "./compare-groups";
import { labelAgreement, regressOnColumn, sweepPressures } from "./relate-columns";
import type { Stats } from "./result";

const ANALYSES = {
  welch,
  student,
  paired,
  anova: oneWayAnova,
  summary: groupSummaries,
  regression: regressOnColumn,
  agreement: labelAgreement,
  sweep: sweepPressures,
};

export interface StatsOptions extends AnalysisOptions {
  analysis: keyof typeof ANALYSES;
}

/** The faults of a table that only lacks a column, a feature or enough groups. */
const LACKS = [
  "unknown column",
  "no such features",
  "no features",
  "only one group",
  "too few pressures",
  "cannot compare",
];

function resultOf(table: Table, options: StatsOptions): Result {
  try {
    return ANALYSES[options.analysis](table, options);
  } catch (error) {
    if (!options.optional || !(error instanceof PulseError) || !LACKS.includes(error.status)) throw error;
    // The first sentence names what is lacking. The rest is about settings.
    return {
      title: `Not done: ${options.analysis}`,
      rows: [],
      notes: [error.message.split(/(?<=\.) /)[0]],
      columns: [options.column],
    };
  }
}

/**
 * Runs one statistical analysis on each feature of a table. A subject's rows count once.
 * @example analyse(table, { analysis: "regression", column: "age", features: ["*_b_a_mean"] }).rows
 */
export function analyse(table: Table, given: Partial<StatsOptions> = {}): Stats {
  const options: StatsOptions = {
    analysis: "welch",
    features: [],
    column: "",
    alpha: 0.05,
    bands: [],
    optional: false,
    ...given,
  };
  const result = resultOf(table, options);
  return {
    kind: "stats",
    analysis: options.analysis,
    ...result,
    alpha: options.alpha,
    steps: table.steps ?? [],
    notes: [...result.notes, ...(table.notes ?? [])],
    ...(table.edited && { edited: true }),
    simulated: table.simulated === true,
  };
}
