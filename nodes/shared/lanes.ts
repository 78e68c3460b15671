import { type Message, topicOf } from "./message";

const laneOf = (msg: Message): string => `${String(msg._stream ?? "")} ${topicOf(msg)}`;

/** Keeps each stream's messages in order when some of them take long, while other streams pass. */
export class Lanes {
  private readonly tails = new Map<string, Promise<unknown>>();

  /** Whether an earlier message of this stream is still being handled. */
  isBusy(msg: Message): boolean {
    return this.tails.size > 0 && this.tails.has(laneOf(msg));
  }

  join(msg: Message, work: () => Promise<void> | void): Promise<void> {
    const lane = laneOf(msg);
    const done = (this.tails.get(lane) ?? Promise.resolve()).then(work);
    const tail: Promise<unknown> = done
      .catch(() => {})
      .then(() => this.tails.get(lane) === tail && this.tails.delete(lane));
    this.tails.set(lane, tail);
    return done;
  }
}
