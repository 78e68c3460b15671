import { once } from "node:events";
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { messageOf, PulseError } from "../../core/errors";
import { type Extension, loadExtension } from "../../core/extensions";
import { type Lists, receiveParcel, sendParcel } from "./parcel";
import { TASKS, type Tasks } from "./tasks";

const { task, options, port, extensions } = workerData as {
  task: keyof Tasks;
  options: never;
  port: MessagePort;
  extensions: Extension[];
};
const PROGRESS_STEP = 0.01;
let shown = 0;

function onProgress(share: number): void {
  if (share - shown < PROGRESS_STEP) return;
  shown = share;
  parentPort!.postMessage({ progress: share });
}

async function work(): Promise<void> {
  extensions.forEach(loadExtension);
  const lists: Lists = [];
  await once(parentPort!, "message");
  const input = (await receiveParcel(port, lists)) as never;
  await sendParcel(port, TASKS[task](input, options, onProgress), lists, { givesAway: true });
  parentPort!.postMessage({ isDone: true });
}

work().catch((error: unknown) =>
  parentPort!.postMessage({
    error: { status: error instanceof PulseError ? error.status : "error", message: messageOf(error) },
  }),
);
