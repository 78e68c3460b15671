import { type MessagePort, parentPort } from "node:worker_threads";
import { messageOf, PulseError } from "../../core/errors";
import { type Extension, loadExtension } from "../../core/extensions";
import { TASKS, type Tasks } from "../tasks";
import { collectGarbage, freeSamples } from "./garbage";
import { type Lists, receiveParcel, sendParcel } from "./parcel";

/** The task's input is waiting on `port`, and its result goes there too. */
export interface Job {
  task: keyof Tasks;
  options: unknown;
  port: MessagePort;
  extensions: Extension[];
}

const PROGRESS_STEP = 0.01;

async function work({ task, options, port, extensions }: Job): Promise<void> {
  let shown = 0;
  function onProgress(share: number): void {
    if (share - shown < PROGRESS_STEP) return;
    shown = share;
    parentPort!.postMessage({ progress: share });
  }
  extensions.forEach(loadExtension);
  const lists: Lists = [];
  const input = (await receiveParcel(port, lists)) as never;
  await sendParcel(port, TASKS[task](input, options as never, onProgress), lists, { givesAway: true });
  freeSamples(lists);
  parentPort!.postMessage({ isDone: true });
}

parentPort!.on("message", (job: Job) =>
  work(job)
    .catch((error: unknown) =>
      parentPort!.postMessage({
        error: { status: error instanceof PulseError ? error.status : "error", message: messageOf(error) },
      }),
    )
    .then(collectGarbage),
);
