import { basename } from "node:path";
import type { Message, Send } from "../../src/core/message";
import type { Meta, Signal } from "../../src/core/signal/types";
import { originOf } from "../../src/store/datasets/entry";
import { subjectIn } from "../../src/store/datasets/left-out";
import { Errand } from "../../src/study/run/errand";
import { Run } from "../../src/study/run/run";

/** Sends records no faster than the chain works. Each goes once the next is known, so the last can carry `complete`. */
export class RunSender {
  private held?: { record: Signal; properties: Message };
  private readonly run: Run;
  private count = 0;

  /** `name` is the folder, file or cohort that is read. */
  constructor(
    private readonly source: string,
    name: string,
    private readonly send: Send,
    private readonly stop: AbortSignal,
  ) {
    this.run = new Run(name, source);
  }

  async add(record: Signal, properties: Message = {}): Promise<void> {
    await this.release(false)?.atRest(this.stop);
    this.stop.throwIfAborted();
    this.held = { record, properties };
  }

  addUnreadable(path: string, meta: Meta, message: string): void {
    const identity = { key: path, subject: subjectIn(meta), takeId: null, file: basename(path) };
    this.run.addFailed(identity, { node: "reading the file", message });
  }

  /** Without `complete`, a lone record is no run. */
  end(complete: boolean): void {
    const { held } = this;
    if (!complete) return held && this.send(held.record, { complete, properties: held.properties });
    this.release(true);
    const ending = this.run.end({ senders: [this.source] });
    if (!held) this.send(undefined, { complete, properties: ending.tags });
  }

  private release(complete: boolean): Errand | undefined {
    if (!this.held) return undefined;
    const { record, properties } = this.held;
    const { meta } = record;
    const errand = this.run.add(
      {
        key: originOf(record, properties.filename).origin ?? String(++this.count),
        subject: subjectIn(meta),
        takeId: null,
        ...(meta.file !== undefined && { file: String(meta.file) }),
      },
      { senders: [this.source], tags: { ...properties, ...(complete && { complete }) } },
    );
    this.send(record, { complete, properties: errand.tags });
    return errand;
  }
}
