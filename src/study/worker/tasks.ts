import type { Signal } from "../../core/signal/types";
import { beatTable } from "../../features/beat-table";
import type { Model } from "../learning/model";
import { runPairs } from "../learning/pairs";
import { predict } from "../learning/predict";
import { selectFeatures } from "../learning/selection/select-table";
import { runStudy } from "../learning/study";
import { analyse } from "../stats/analyse";
import { measure } from "./measures";

/** What a worker thread can do. Each takes a table or a record, its options and a progress callback. */
export const TASKS = {
  runStudy,
  runPairs,
  selectFeatures,
  analyse,
  measure,
  beatTable,
  predict: (
    record: Signal,
    { model, leastQuality }: { model: Model; leastQuality: number },
  ): ReturnType<typeof predict> => predict(model, record, leastQuality),
};

export type Tasks = typeof TASKS;
