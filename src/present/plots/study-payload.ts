import type { Evaluation } from "../../analysis/learning/evaluation";
import type { Selection } from "../../analysis/selection/select-table";
import type { Stats } from "../../analysis/stats/result";

/** Any payload that comes from a table. */
export type StudyPayload = Partial<Omit<Evaluation, "kind" | "rows"> & Omit<Stats, "kind" | "rows">> & {
  selection?: Selection;
};
