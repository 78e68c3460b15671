import { Queue } from "../../src/core/queue";
import { type Message, topicOf } from "./message";

const laneOf = (msg: Message): string => `${String(msg._stream ?? "")} ${topicOf(msg)}`;

/** Keeps each stream's messages in order when some of them take long, while other streams pass. */
export class Lanes {
  private readonly queues = new Map<string, Queue>();

  /** Whether an earlier message of this stream is still being handled. */
  isBusy(msg: Message): boolean {
    return this.queues.size > 0 && this.queues.has(laneOf(msg));
  }

  join(msg: Message, work: () => Promise<void> | void): Promise<void> {
    const lane = laneOf(msg);
    const queue = this.queues.get(lane) ?? new Queue();
    this.queues.set(lane, queue);
    return queue.run(work).finally(() => {
      if (queue.isIdle && this.queues.get(lane) === queue) this.queues.delete(lane);
    });
  }
}
