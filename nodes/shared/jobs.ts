/** Slow work, done one job at a time and in order. A job that is stopped ends without an error. */
export class Jobs {
  private readonly open = new Set<{ topic: string; control: AbortController }>();
  private tail: Promise<unknown> = Promise.resolve();

  run(topic: string, work: (signal: AbortSignal) => Promise<void>): Promise<void> {
    const job = { topic, control: new AbortController() };
    const { signal } = job.control;
    this.open.add(job);
    const result = this.tail
      .then(() => (signal.aborted ? undefined : work(signal)))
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

  async idle(): Promise<void> {
    await this.tail;
  }
}
