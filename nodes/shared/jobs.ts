import { Errand } from "./errands";
import { type Message, topicOf } from "./message";

/** Slow work, done one job at a time and in order. A job that is stopped ends without an error. */
export class Jobs {
  private readonly open = new Set<{ topic: string; control: AbortController }>();
  private isClosed = false;
  private tail: Promise<unknown> = Promise.resolve();

  /** The work for one message. It is stopped by a reset of the message's topic, or with the run of its study. */
  run(msg: Message, work: (signal: AbortSignal) => Promise<void>): Promise<void> {
    const job = { topic: topicOf(msg), control: new AbortController() };
    const { signal } = job.control;
    Errand.of(msg)?.signal.addEventListener("abort", () => job.control.abort(), { once: true });
    this.open.add(job);
    const result = this.tail
      .then(() => (signal.aborted || this.isClosed ? undefined : work(signal)))
      .catch((error: unknown) => {
        if (!signal.aborted) throw error;
      })
      .finally(() => this.open.delete(job));
    this.tail = result.catch(() => {});
    return result;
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

  async idle(): Promise<void> {
    await this.tail;
  }
}
