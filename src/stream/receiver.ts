import { isIndexName, isTimeName } from "../formats/column-roles";
import { missingRate, pickChannels } from "../formats/pick-channels";
import type { ReadOptions } from "../formats/recording";
import { range } from "../objects";
import type { Meta, Signal } from "../signal/types";
import type { Announcement, Rows } from "./rows";
import { SampleStream } from "./sample-stream";

export interface ReceiverOptions extends Pick<ReadOptions, "rate" | "channels" | "names" | "decimal"> {
  windowSeconds: number;
  everySeconds: number;
  meta?: Meta;
}

const MOST_NOTES = 8;

/** Picks and names a stream's channels, and keeps one clock going when the columns or the rate change. */
export class Receiver implements Rows {
  stream?: SampleStream;
  private announced?: Announcement;
  private indices: number[] = [];
  private doubt = false;
  private readonly row: number[] = [];

  constructor(
    public options: ReceiverOptions,
    private readonly send: (signal: Signal) => void,
  ) {}

  /** Takes effect from the next sample on. */
  configure(options: ReceiverOptions): void {
    const previous = this.options;
    this.options = options;
    try {
      if (this.announced) this.announce(this.announced);
    } catch (error) {
      this.options = previous;
      throw error;
    }
  }

  announce(announcement: Announcement): void {
    const { columns, skewMs, gateway } = announcement;
    const { options } = this;
    const rate = options.rate ?? announcement.rate;
    if (!rate) throw missingRate("the device does not announce one");
    const all = range(columns.length);
    const signals = gateway
      ? all
      : all.filter((column) => !isTimeName(columns[column]) && !isIndexName(columns[column]));
    const keepsNames = gateway && !options.channels?.length;
    const { indices, names } = pickChannels(columns, signals.length ? signals : all, {
      ...options,
      ...(keepsNames && { channels: columns }),
    });
    const old = this.stream;
    if (!old || old.options.rate !== rate || old.options.names.join("\n") !== names.join("\n")) {
      const { windowSeconds, everySeconds } = options;
      const stream = new SampleStream(
        {
          rate,
          names,
          windowSeconds,
          everySeconds,
          start: old?.now ?? gateway?.start,
          steps: gateway?.steps,
        },
        this.send,
      );
      const { block, record } = old?.end() ?? {};
      for (const signal of [block, record]) if (signal) this.send(signal);
      this.stream = stream;
    }
    this.announced = announcement;
    this.indices = indices;
    const skews = skewMs && {
      skewMs: Object.fromEntries(names.map((name, index) => [name, skewMs[indices[index]]])),
    };
    this.stream!.meta = { ...gateway?.meta, ...skews, ...options.meta };
    for (const note of gateway?.notes ?? []) this.note(note);
    if (announcement.rate && rate !== announcement.rate)
      this.note(`the given rate of ${rate} Hz was used instead of the device's ${announcement.rate} Hz`);
  }

  add(values: ArrayLike<number>, inGap = false): void {
    const { indices, row } = this;
    for (let channel = 0; channel < indices.length; channel++) {
      if (!Number.isFinite((row[channel] = values[indices[channel]]))) return this.lose(1);
    }
    this.stream!.add(row, inGap || this.doubt);
    this.doubt = false;
  }

  /** Marks the next sample as a gap, so that nothing is measured across it. */
  doubtNext(): void {
    this.doubt = this.stream !== undefined;
  }

  lose(count: number): void {
    this.stream?.lose(count);
  }

  note(text: string): void {
    if (this.stream && !this.stream.notes.includes(text))
      this.stream.notes = [...this.stream.notes, text].slice(-MOST_NOTES);
  }
}
