import { Dataset } from "../../src/store/datasets/dataset";
import { Run } from "../../src/study/run/run";
import type { Stage } from "../shared/stage";

export interface OpenDataset {
  path: string;
  dataset: Dataset;
  /** The latest run of each folder, cohort or study that has fed it. */
  runs: Map<string, { run: Run; study?: string }>;
}

const open = new Map<string, OpenDataset & { users: number }>();

/** Nodes that name the same dataset share it. */
export function useDataset(stage: Stage, name: string): OpenDataset {
  const path = stage.storePath("datasets", name, ".jsonl");
  const shared = open.get(path) ?? { path, dataset: new Dataset(path), runs: new Map(), users: 0 };
  open.set(path, shared);
  shared.users++;
  stage.onClose(async () => {
    await shared.dataset.idle();
    if (--shared.users === 0) open.delete(path);
  });
  return shared;
}

/** For a look at a dataset that may not be deployed. */
export const datasetAt = (path: string): Dataset => open.get(path)?.dataset ?? new Dataset(path);
