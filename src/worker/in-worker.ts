import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { PulseError } from "../errors";
import type { Table } from "../learning/table";
import type { Tasks } from "./tasks";

type Reply<Result> =
  { progress: number } | { result: Result } | { error: { status: string; message: string } };

/** Runs a task in a thread of its own, so that live streams go on. The thread is gone when this settles. */
export async function inWorker<Task extends keyof Tasks>(
  task: Task,
  table: Table,
  options: Parameters<Tasks[Task]>[1],
  { signal, onProgress }: { signal: AbortSignal; onProgress?: (share: number) => void },
): Promise<ReturnType<Tasks[Task]>> {
  signal.throwIfAborted();
  const worker = new Worker(join(__dirname, "entry.js"), { workerData: { task, table, options } });
  try {
    return await new Promise((resolve, reject) => {
      signal.addEventListener("abort", () => reject(new Error("stopped")), { once: true });
      worker.on("error", reject);
      worker.on("exit", () => reject(new Error("The worker thread ended without a result.")));
      worker.on("message", (reply: Reply<ReturnType<Tasks[Task]>>) => {
        if ("progress" in reply) onProgress?.(reply.progress);
        else if ("result" in reply) resolve(reply.result);
        else reject(new PulseError(reply.error.status, reply.error.message));
      });
    });
  } finally {
    await worker.terminate();
  }
}
