import { makeSignal, mergeSpans } from "../../core/signal/signal";
import type { Signal } from "../../core/signal/types";
import type { ListedBeat } from "../recording";

/** Such lists are good to a millisecond, which is all that a rate means without samples. */
export const LIST_RATE = 1000;

/** A signal without a wave. The gap before its first beat, if there is one, begins at `start`. */
export function signalOfBeats(
  listed: readonly ListedBeat[],
  name: string,
  parts: Pick<Signal, "kind" | "start"> & Partial<Signal>,
): Signal {
  return makeSignal({
    content: "intervals",
    rate: LIST_RATE,
    channels: { [name]: [] },
    beats: { [name]: listed.map(({ time }) => ({ onset: null, upstroke: time, peak: time, good: true })) },
    gaps: mergeSpans(
      listed.flatMap(({ time, isAfterGap }, index) =>
        isAfterGap ? { from: listed[index - 1]?.time ?? parts.start, to: time } : [],
      ),
    ).filter(({ from, to }) => from < to),
    ...parts,
  });
}

/** Cuts beats into windows that end on a beat, as they come. */
export class BeatWindower {
  private recent: ListedBeat[] = [];
  private due?: number;
  private hasUnsent = false;

  constructor(
    private readonly seconds: number,
    private readonly everySeconds: number,
  ) {}

  /** The window that this beat completes, if it does. */
  add(beat: ListedBeat): ListedBeat[] | undefined {
    this.recent.push(beat);
    while (this.recent[1]?.time <= beat.time - this.seconds) this.recent.shift();
    this.due ??= beat.time + this.seconds;
    this.hasUnsent = true;
    if (beat.time < this.due) return undefined;
    this.due += this.everySeconds * Math.floor((beat.time - this.due) / this.everySeconds + 1);
    return this.flush();
  }

  /** A last window, if any beat is in none. */
  flush(): ListedBeat[] | undefined {
    if (!this.hasUnsent || this.recent.length < 2) return undefined;
    this.hasUnsent = false;
    return [...this.recent];
  }
}
