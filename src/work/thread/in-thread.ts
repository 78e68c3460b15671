import { MessageChannel } from "node:worker_threads";
import { codeOf, PulseError } from "../../core/errors";
import { loadedExtensions } from "../../core/extensions";
import { HEAP_ADVICE } from "../../core/limits";
import { isSignal } from "../../core/signal/read-signal";
import type { Tasks } from "../tasks";
import type { Job } from "./main";
import { type Lists, receiveParcel, sendParcel } from "./parcel";
import { keepThread, takeThread } from "./spare";

type Reply = { progress: number } | { isDone: true } | { error: { status: string; message: string } };

const explained = (error: Error): Error =>
  codeOf(error) === "ERR_WORKER_OUT_OF_MEMORY"
    ? new PulseError("out of memory", `The record or table is too large to work on. ${HEAP_ADVICE}`)
    : error;

/** Runs a task in another thread, so that live streams go on. `signal` ends that thread at once. */
export async function inThread<Task extends keyof Tasks>(
  task: Task,
  input: Parameters<Tasks[Task]>[0],
  options: Parameters<Tasks[Task]>[1],
  { signal, onProgress }: { signal: AbortSignal; onProgress?: (share: number) => void },
): Promise<ReturnType<Tasks[Task]>> {
  signal.throwIfAborted();
  const { port1: ours, port2: port } = new MessageChannel();
  const worker = takeThread();
  const lists: Lists = [];
  let stopListening = (): void => {};
  let keeps = false;
  try {
    await new Promise<void>((resolve, reject) => {
      const onAbort = (): void => reject(new Error("stopped"));
      const onError = (error: Error): void => reject(explained(error));
      const onExit = (): void => reject(new Error("The worker thread ended without a result."));
      function onReply(reply: Reply): void {
        if ("progress" in reply) onProgress?.(reply.progress);
        else if ("isDone" in reply) resolve();
        else reject(new PulseError(reply.error.status, reply.error.message));
      }
      signal.addEventListener("abort", onAbort);
      worker.on("error", onError).on("exit", onExit).on("message", onReply);
      stopListening = () => {
        signal.removeEventListener("abort", onAbort);
        worker.off("error", onError).off("exit", onExit).off("message", onReply);
      };
      const job: Job = { task, options, port, extensions: loadedExtensions };
      sendParcel(ours, input, lists)
        .then(() => worker.postMessage(job, [port]))
        .catch(reject);
    });
    const result = await receiveParcel(ours, lists);
    keeps = !signal.aborted && isSignal(input);
    return result as ReturnType<Tasks[Task]>;
  } finally {
    stopListening();
    ours.close();
    await (keeps ? keepThread(worker) : worker.terminate());
  }
}
