import { messageOf } from "../../core/errors";
import { LIMITS } from "../../core/limits";
import type { Part } from "../../core/signal/parts";
import { hasWave } from "../../core/signal/signal";
import { continues } from "../../core/signal/trail";
import type { EventMark, Meta, Signal } from "../../core/signal/types";
import { RATE_WARNING_LAG_SECONDS, wrongRateText } from "../../input/live/pace";
import { durationOf } from "../recordings/encoder";
import { type Take, withDetails } from "./take";
import type { TakeWriter } from "./take-writer";
import type { Takes } from "./takes";

export interface RecordOrder {
  meta: Meta;
  /** Null to go on until stopped. */
  seconds: number | null;
  /** The phases of a protocol. */
  parts?: Part[];
}

/** One take, recorded from a live stream's blocks. Its clock starts at 0. */
export class TakeRecorder {
  marks: EventMark[] = [];
  /** Settles when the take is closed; with undefined if no sample ever came. */
  readonly saved: Promise<Take | undefined>;
  private end!: (cutShort?: string) => void;
  private isEnded = false;
  private opened?: Promise<{ take: Take; writer: TakeWriter }>;
  private previous?: Signal;
  private length = 0;
  /** The latest wrong rate at which samples came, and how many have come so. */
  private wrongRate?: { rate: number; length: number };

  constructor(
    private readonly takes: Takes,
    readonly order: RecordOrder,
  ) {
    this.saved = new Promise<string | undefined>((resolve) => (this.end = resolve)).then((why) =>
      this.close(why),
    );
  }

  get seconds(): number {
    return this.length / (this.previous?.rate ?? 1);
  }

  add(block: Signal): void {
    if (this.isEnded || durationOf(block) === 0) return;
    const { previous, order } = this;
    if (previous && !(continues(previous, block) && previous.meta.simulated === block.meta.simulated))
      return this.stop("the signal was interrupted");
    this.previous = block;
    this.opened ??= this.takes.begin(
      { ...block, start: 0, meta: withDetails(block.meta, order.meta) },
      { parts: order.parts },
    );
    const wanted = Math.max(1, Math.round((order.seconds ?? Infinity) * block.rate));
    const longest = hasWave(block)
      ? Math.floor(LIMITS.recordValues / Object.keys(block.channels).length)
      : Infinity;
    const count = Math.min(durationOf(block), wanted - this.length, longest - this.length);
    this.length += count;
    if (block.measuredRate) {
      const unwarned = Math.min(this.length - count, RATE_WARNING_LAG_SECONDS * block.rate);
      this.wrongRate = { rate: block.measuredRate, length: (this.wrongRate?.length ?? unwarned) + count };
    }
    this.opened
      .then(({ writer }) => writer.append(block, count))
      .catch((error: unknown) => this.stop(messageOf(error)));
    if (this.length === wanted) this.stop();
    else if (this.length === longest) this.stop(`a take holds at most ${LIMITS.recordValues} samples`);
  }

  /** Marks this moment. It is on disk when this settles. */
  async mark(text: string): Promise<void> {
    const marks = (this.marks = [...this.marks, { time: Number(this.seconds.toFixed(3)), text }]);
    if (this.opened) await this.takes.update((await this.opened).take.id, (take) => ({ ...take, marks }));
  }

  /** `cutShort` is the reason, where the take was not meant to end here. */
  stop(cutShort?: string): void {
    this.isEnded = true;
    this.end(cutShort);
  }

  private async close(why?: string): Promise<Take | undefined> {
    if (!this.opened) return undefined;
    const { take, writer } = await this.opened;
    const failure = await writer.close().then(() => undefined, messageOf);
    const seconds = failure ? await this.takes.folder.secondsOnDisk(take) : this.seconds;
    const cutShort = failure ?? why;
    // A moment's delay is the computer's. Only a lasting difference is the device's.
    const isRateWrong = 2 * (this.wrongRate?.length ?? 0) > this.length;
    const { notes, measuredRate: latest } = this.previous!;
    return this.takes.finish(take.id, {
      seconds,
      marks: this.marks,
      notes: notes.filter((note) => !latest || note !== wrongRateText(latest, take.rate)),
      ...(isRateWrong && { measuredRate: this.wrongRate!.rate }),
      ...(cutShort && { cutShort }),
    });
  }
}
