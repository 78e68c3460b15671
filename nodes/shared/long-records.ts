// Work on a long record is done in a worker thread, so that it delays no live stream.
import { isObject } from "../../src/core/objects";
import { isSignal } from "../../src/core/signal/read-signal";
import { lengthOf } from "../../src/core/signal/signal";
import type { Signal } from "../../src/core/signal/types";
import type { Table } from "../../src/core/table";
import { beatTable } from "../../src/features/beat-table";
import { inWorker } from "../../src/study/worker/in-worker";
import { Lanes } from "./lanes";
import { type Handler, isSet, type Message, type Send, topicOf } from "./message";
import { isAnyStreamLive } from "./silence";
import type { Stage } from "./stage";

/** Measuring this many samples holds other streams up for some 50 ms. */
const MOST_SAMPLES_BESIDE_LIVE = 200_000;
/** A worker thread starts cold and takes several times as long, so it is spared when no stream would notice. */
const MOST_SAMPLES_ALONE = 2_500_000;

/** Whether a record is to be measured in a worker thread. */
export const isLong = (signal: Signal, growth = 1): boolean =>
  lengthOf(signal) * Object.keys(signal.channels).length * growth >
  (isAnyStreamLive() ? MOST_SAMPLES_BESIDE_LIVE : MOST_SAMPLES_ALONE);

/** As `isLong`, for a payload that has not been checked. */
export const isLongRecord = (payload: unknown): payload is Signal =>
  isSignal(payload) && payload.kind === "record" && isObject(payload.channels) && isLong(payload);

export const beatTableOf = async (record: Signal, signal: AbortSignal): Promise<Table> =>
  isLong(record) ? inWorker("beatTable", record, undefined, { signal }) : beatTable(record);

interface SlowPart<Result> {
  /** Whether handling this long record would take long. */
  isNeeded(record: Signal): boolean;
  work(payload: Signal, stop: AbortSignal): Promise<Result>;
}

/** A handler that is given the result of its slow part, for a long record that has one. Each stream keeps its order. */
export function withSlowPartFirst<Result>(
  stage: Stage,
  { isNeeded, work }: SlowPart<Result>,
  handle: (msg: Message, send: Send, result?: Result) => ReturnType<Handler>,
): Handler {
  const lanes = new Lanes();
  stage.endsStream = (msg) => !lanes.isBusy(msg);
  return (msg, send) => {
    const record = isLongRecord(msg.payload) && isNeeded(msg.payload) ? msg.payload : undefined;
    if (!record && !lanes.isBusy(msg)) return handle(msg, send);
    return lanes.join(msg, async () => {
      try {
        let result: Result | undefined;
        if (record)
          await stage.jobs.run(msg, async (stop) => {
            result = await work(record, stop);
          });
        // A job that was stopped has no result.
        if (!record || result !== undefined) await handle(msg, send, result);
      } finally {
        if (isSet(msg.complete)) stage.endStreams(topicOf(msg), "complete");
      }
    });
  };
}
