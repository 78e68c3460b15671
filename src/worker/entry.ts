import { parentPort, workerData } from "node:worker_threads";
import { messageOf, PulseError } from "../errors";
import { TASKS, type Tasks } from "./tasks";

const { task, table, options } = workerData as { task: keyof Tasks; table: never; options: never };
let shown = 0;

function onProgress(share: number): void {
  if (share - shown >= 0.01) parentPort!.postMessage({ progress: (shown = share) });
}

try {
  parentPort!.postMessage({ result: TASKS[task](table, options, onProgress) });
} catch (error) {
  parentPort!.postMessage({
    error: { status: error instanceof PulseError ? error.status : "error", message: messageOf(error) },
  });
}
