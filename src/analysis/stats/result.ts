import type { Step } from "../../core/signal/types";
import type { Row } from "../../core/table";

export interface GroupSummary {
  feature: string;
  group: string;
  n: number;
  mean: number | null;
  sd: number | null;
}

/** One feature's value for every subject, by group or along a number. */
export interface FeaturePoints {
  feature: string;
  groups: { group: string; values: number[] }[];
}

export interface Stats {
  kind: "stats";
  analysis: string;
  title: string;
  /** One flat row a test, ready for a csv node or a table widget. */
  rows: Row[];
  summaries?: GroupSummary[];
  /** The strongest features first. */
  points?: FeaturePoints[];
  alpha?: number;
  steps?: Step[];
  /** The columns that were compared. */
  columns?: string[];
  /** Of an agreement. */
  classes?: string[];
  confusion?: number[][];
  /** Of a sweep: [pressure, mean amplitude]. */
  curve?: [number, number][];
  notes: string[];
  simulated: boolean;
  edited?: boolean;
}
