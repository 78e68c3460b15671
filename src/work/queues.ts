import { Queue } from "../core/queue";

/** A queue for each key, such as a stream's name. Work under one key keeps its order, while that of others passes. */
export class Queues {
  private readonly queues = new Map<string, Queue>();

  isBusy(key: string): boolean {
    return this.queues.has(key);
  }

  run(key: string, work: () => Promise<void> | void): Promise<void> {
    const queue = this.queues.get(key) ?? new Queue();
    this.queues.set(key, queue);
    return queue.run(work).finally(() => {
      if (queue.isIdle && this.queues.get(key) === queue) this.queues.delete(key);
    });
  }
}
