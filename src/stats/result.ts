import type { Row } from "../learning/table";

export interface GroupSummary {
  feature: string;
  group: string;
  n: number;
  mean: number | null;
  sd: number | null;
}

export interface Stats {
  kind: "stats";
  analysis: string;
  title: string;
  /** One flat row a test, ready for a csv node or a table widget. */
  rows: Row[];
  summaries?: GroupSummary[];
  /** The columns that were compared. */
  columns?: string[];
  /** Of an agreement. */
  classes?: string[];
  confusion?: number[][];
  /** Of a sweep: [pressure, mean amplitude]. */
  curve?: [number, number][];
  notes: string[];
  simulated: boolean;
}
