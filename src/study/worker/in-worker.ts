import { join } from "node:path";
import { MessageChannel, Worker } from "node:worker_threads";
import { codeOf, PulseError } from "../../core/errors";
import { loadedExtensions } from "../../core/extensions";
import { HEAP_ADVICE } from "../../core/limits";
import { type Lists, receiveParcel, sendParcel } from "./parcel";
import type { Tasks } from "./tasks";

type Reply = { progress: number } | { isDone: true } | { error: { status: string; message: string } };

const explained = (error: Error): Error =>
  codeOf(error) === "ERR_WORKER_OUT_OF_MEMORY"
    ? new PulseError("out of memory", `The record or table is too large to work on. ${HEAP_ADVICE}`)
    : error;

/** Runs a task in a thread of its own, so that live streams go on. The thread is gone when this settles. */
export async function inWorker<Task extends keyof Tasks>(
  task: Task,
  input: Parameters<Tasks[Task]>[0],
  options: Parameters<Tasks[Task]>[1],
  { signal, onProgress }: { signal: AbortSignal; onProgress?: (share: number) => void },
): Promise<ReturnType<Tasks[Task]>> {
  signal.throwIfAborted();
  const { port1: ours, port2: port } = new MessageChannel();
  const worker = new Worker(join(__dirname, "entry.js"), {
    workerData: { task, options, port, extensions: loadedExtensions },
    transferList: [port],
  });
  const lists: Lists = [];
  try {
    await new Promise<void>((resolve, reject) => {
      signal.addEventListener("abort", () => reject(new Error("stopped")), { once: true });
      worker.on("error", (error) => reject(explained(error)));
      worker.on("exit", () => reject(new Error("The worker thread ended without a result.")));
      worker.on("message", (reply: Reply) => {
        if ("progress" in reply) onProgress?.(reply.progress);
        else if ("isDone" in reply) resolve();
        else reject(new PulseError(reply.error.status, reply.error.message));
      });
      sendParcel(ours, input, lists).then(() => worker.postMessage("sent"), reject);
    });
    return (await receiveParcel(ours, lists)) as ReturnType<Tasks[Task]>;
  } finally {
    ours.close();
    await worker.terminate();
  }
}
