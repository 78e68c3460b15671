import type { Evaluation } from "../../study/learning/evaluation";
import type { Selection } from "../../study/learning/selection/select-table";
import type { Stats } from "../../study/stats/result";

/** Any payload that comes from a table. */
export type StudyPayload = Partial<Omit<Evaluation, "kind" | "rows"> & Omit<Stats, "kind" | "rows">> & {
  selection?: Selection;
};
