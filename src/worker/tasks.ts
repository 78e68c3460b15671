import { selectFeatures } from "../learning/selection/select-table";
import { runPairs, runStudy } from "../learning/study";
import { analyse } from "../stats/analyse";

/** What a worker thread can do. Each takes a table, its options and a progress callback. */
export const TASKS = { runStudy, runPairs, selectFeatures, analyse };

export type Tasks = typeof TASKS;
