// A thread that waits for its next job collects no garbage by itself, and after a long record it holds much.
import { getHeapStatistics, setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { MessageChannel } from "node:worker_threads";
import { Deferred } from "../../core/signal/deferred";
import type { Lists } from "./parcel";

const MOST_IDLE_BYTES = 32 * 2 ** 20;

let collect: (() => void) | undefined = globalThis.gc;

/** V8 hands out its collector only to a context that is made while this flag is on. */
function findCollector(): typeof collect {
  setFlagsFromString("--expose-gc");
  const found = runInNewContext("globalThis.gc") as typeof collect;
  setFlagsFromString("--no-expose-gc");
  return found;
}

/** Frees a job's samples, which a collection may miss because compiled code still refers to them. */
export function freeSamples(lists: Lists): void {
  const { port1: nowhere } = new MessageChannel();
  // What is handed to a closed port is taken from its sender all the same, and dropped.
  nowhere.close();
  for (const list of lists)
    if (list instanceof Deferred && list.samples instanceof Float64Array && list.samples.length)
      nowhere.postMessage(null, [list.samples.buffer as ArrayBuffer]);
}

export function collectGarbage(): void {
  if (getHeapStatistics().used_heap_size <= MOST_IDLE_BYTES) return;
  collect ??= findCollector();
  collect?.();
}
