import type { Message, Send } from "../../src/core/message";
import type { Signal } from "../../src/core/signal/types";
import { sendAndWait } from "../../src/study/run/errand";
import type { Batch } from "../shared/batch";

/** Sends records no faster than the chain works. Each goes once the next is known, so the last can carry `complete`. */
export class BatchSender {
  private held?: { record: Signal; properties?: Message };
  private readonly batch: Batch;

  constructor(
    source: string,
    private readonly send: Send,
    private readonly stop: AbortSignal,
  ) {
    this.batch = { source, began: performance.now() };
  }

  async add(record: Signal, properties?: Message): Promise<void> {
    if (this.held)
      await sendAndWait(
        this.batch.source,
        (errand) => this.release(false, { ...errand, _batch: this.batch }),
        this.stop,
      );
    this.stop.throwIfAborted();
    this.held = { record, properties };
  }

  /** Without `complete`, a lone record is no batch. */
  end(complete: boolean): void {
    if (this.held || complete) this.release(complete, complete ? { _batch: this.batch } : {});
  }

  private release(complete: boolean, tags: Message): void {
    this.send(this.held?.record, { complete, properties: { ...this.held?.properties, ...tags } });
  }
}
