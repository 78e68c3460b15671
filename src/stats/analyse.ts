import type { Table } from "../learning/table";
import type { AnalysisOptions } from "./analysis";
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
