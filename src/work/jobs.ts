import { Queue } from "../core/queue";

/** Slow work, done one job at a time and in order. A job that is stopped ends without an error. */
export class Jobs {
  private readonly open = new Set<{ topic: string; control: AbortController }>();
  private isClosed = false;
  private readonly queue = new Queue();

  /** Gives undefined when it is stopped: by `stop`, or by the `signal` of what it is a part of. */
  run<Result>(
    work: (signal: AbortSignal) => Result | Promise<Result>,
    { topic = "", signal: outer }: { topic?: string; signal?: AbortSignal } = {},
  ): Promise<Result | undefined> {
    const job = { topic, control: new AbortController() };
    const { signal } = job.control;
    const stop = (): void => job.control.abort();
    outer?.addEventListener("abort", stop);
    this.open.add(job);
    return this.queue.run(async () => {
      try {
        return signal.aborted || this.isClosed ? undefined : await work(signal);
      } catch (error) {
        if (!signal.aborted) throw error;
      } finally {
        outer?.removeEventListener("abort", stop);
        this.open.delete(job);
      }
    });
  }

  /** Stops the jobs of one topic, or all of them. */
  stop(topic?: string): void {
    for (const job of this.open) if (topic === undefined || job.topic === topic) job.control.abort();
  }

  /** Stops all jobs, and any that are still to come. */
  close(): void {
    this.isClosed = true;
    this.stop();
  }

  idle(): Promise<void> {
    return this.queue.idle();
  }
}
