import type { Message } from "../../src/core/message";
import { isObject } from "../../src/core/objects";

/** What a source puts in `msg._batch` on the records of one folder, cohort or file in windows. */
export interface Batch {
  source: string;
  /** By `performance.now()`. */
  began: number;
  /** Set by a node that was deployed after the batch began, and so has missed some of it. */
  isInterrupted?: true;
}

export const batchOf = ({ _batch: batch }: Message): Batch | undefined =>
  isObject(batch) ? (batch as unknown as Batch) : undefined;
