import { Queue } from "../../src/core/queue";
import { Errand } from "./errands";
import { type Message, topicOf } from "./message";

/** Slow work, done one job at a time and in order. A job that is stopped ends without an error. */
export class Jobs {
  private readonly open = new Set<{ topic: string; control: AbortController }>();
  private isClosed = false;
  private readonly queue = new Queue();

  /** The work for one message. It is stopped by a reset of the message's topic, or with the run of its study. */
  run(msg: Message, work: (signal: AbortSignal) => Promise<void>): Promise<void> {
    const job = { topic: topicOf(msg), control: new AbortController() };
    const { signal } = job.control;
    Errand.of(msg)?.signal.addEventListener("abort", () => job.control.abort(), { once: true });
    this.open.add(job);
    return this.queue.run(async () => {
      try {
        if (!signal.aborted && !this.isClosed) await work(signal);
      } catch (error) {
        if (!signal.aborted) throw error;
      } finally {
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
