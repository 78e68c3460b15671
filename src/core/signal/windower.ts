import { bridgeMissing } from "./bridge";
import { checkRecordSize } from "./read-signal";
import { clipSpans, mergeSpans } from "./signal";
import type { Span } from "./types";

export interface Piece {
  start: number;
  channels: number[][];
  gaps: Span[];
}

export interface WindowOptions {
  rate: number;
  channels: number;
  seconds: number;
  everySeconds: number;
  start?: number;
}

/** Cuts a stream into windows that may overlap. It holds no more than a window and what was last added. */
export class Windower {
  private readonly size: number;
  private readonly hop: number;
  private held: number[][];
  private gaps: Span[] = [];
  /** Counted in samples from the start of the stream. */
  private heldFrom = 0;
  private nextFrom = 0;
  private sentTo = 0;

  constructor(private readonly options: WindowOptions) {
    this.size = Math.max(1, Math.round(options.seconds * options.rate));
    this.hop = Math.max(1, Math.round(options.everySeconds * options.rate));
    checkRecordSize(this.size * options.channels);
    this.held = Array.from({ length: options.channels }, () => []);
  }

  /** NaN samples are bridged and become gaps, beside those in `gaps`. */
  *add(channels: readonly ArrayLike<number>[], gaps: readonly Span[] = []): Generator<Piece> {
    this.held.forEach((held, index) => {
      const samples = channels[index];
      for (let i = 0; i < samples.length; i++) held.push(samples[i]);
    });
    if (gaps.length) this.gaps = mergeSpans([...this.gaps, ...gaps]);
    while (this.nextFrom + this.size <= this.end) {
      yield this.cut(this.nextFrom, this.nextFrom + this.size);
      this.nextFrom += this.hop;
    }
    const spent = Math.min(this.nextFrom, this.end - this.size) - this.heldFrom;
    if (spent < this.size / 4) return;
    this.held = this.held.map((held) => held.slice(spent));
    this.heldFrom += spent;
    this.gaps = clipSpans(this.gaps, this.timeAt(this.heldFrom), Infinity);
  }

  /** A last window, if any samples have not been sent. Overlapping windows keep their full length. */
  flush(): Piece | undefined {
    if (this.end <= Math.max(this.sentTo, this.hop > this.size ? this.nextFrom : 0)) return undefined;
    return this.cut(this.hop < this.size ? Math.max(0, this.end - this.size) : this.nextFrom, this.end);
  }

  private get end(): number {
    return this.heldFrom + this.held[0].length;
  }

  private timeAt(position: number): number {
    return (this.options.start ?? 0) + position / this.options.rate;
  }

  private cut(from: number, to: number): Piece {
    const start = this.timeAt(from);
    const channels = this.held.map((held) => held.slice(from - this.heldFrom, to - this.heldFrom));
    this.sentTo = to;
    const bridged = bridgeMissing(channels, this.options.rate, start);
    return {
      start,
      channels,
      gaps: mergeSpans([...bridged, ...clipSpans(this.gaps, start, this.timeAt(to))]),
    };
  }
}
