import { mergeSpans } from "./signal";
import type { Span } from "./types";

/** Sample `index`, from 0, of the `count` that are missing between two known ones. */
export const bridged = (before: number, after: number, index: number, count: number): number =>
  before + ((after - before) * (index + 1)) / (count + 1);

/** Replaces the samples from `from` up to `to` with a straight line between their neighbours. */
export function bridgeOver(x: number[] | Float64Array, from: number, to: number): void {
  const before = x[from - 1] ?? x[to] ?? 0;
  const after = x[to] ?? before;
  for (let i = from; i < to; i++) x[i] = bridged(before, after, i - from, to - from);
}

/** Fills each run of NaN with a straight line, in place, and gives the spans that were filled. */
export function bridgeMissing(
  channels: readonly (number[] | Float64Array)[],
  rate: number,
  start: number,
): Span[] {
  const spans: Span[] = [];
  for (const x of channels) {
    if (!x.includes(NaN)) continue;
    for (let from = 0; from < x.length; from++) {
      if (!Number.isNaN(x[from])) continue;
      let to = from;
      while (Number.isNaN(x[to])) to++;
      bridgeOver(x, from, to);
      spans.push({ from: start + from / rate, to: start + to / rate });
      from = to;
    }
  }
  return mergeSpans(spans);
}
