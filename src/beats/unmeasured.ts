import { own } from "../core/objects";
import { excludedSpans } from "../core/signal/edits";
import { clipSpans, harmfulGaps, mergeSpans, secondsOf } from "../core/signal/signal";
import type { Beat, Signal, Span } from "../core/signal/types";
import { goodIntervals } from "./intervals";
import { FALL_SECONDS, LONGEST_INTERVAL } from "./physiology";

/** A stretch in which no good beat lies. A flat one has no beat at all where there should be one. */
export interface UnmeasuredSpan extends Span {
  kind: "excluded" | "gap" | "doubtful" | "flat";
}

/** The parts of `spans` that none of `holes` covers. Both are in order. */
function without(spans: readonly Span[], holes: readonly Span[]): Span[] {
  let first = 0;
  return spans.flatMap(({ from, to }) => {
    const parts: Span[] = [];
    while (first < holes.length && holes[first].to <= from) first++;
    for (let hole = first; hole < holes.length && holes[hole].from < to; hole++) {
      parts.push({ from, to: holes[hole].from });
      from = holes[hole].to;
    }
    return [...parts, { from, to }].filter((part) => part.to - part.from > 1e-6);
  });
}

/** Each beat's own time, which never reaches a neighbour's peak. */
function beatSpans(beats: readonly Beat[]): Span[] {
  const starts = beats.map(({ onset, peak }, index) =>
    Math.max(onset ?? peak - FALL_SECONDS, (peak + (beats[index - 1]?.peak ?? -Infinity)) / 2),
  );
  return beats.map(({ peak, good }, index) => {
    const next = starts[index + 1] ?? Infinity;
    const runsOn = !good && next - peak < LONGEST_INTERVAL;
    return { from: starts[index], to: runsOn ? next : Math.min(next, peak + FALL_SECONDS) };
  });
}

function flatSpans(signal: Signal, beats: readonly Beat[], spans: readonly Span[]): Span[] {
  const intervals = goodIntervals(beats, []);
  const gaps = harmfulGaps(signal.gaps);
  const ends = [signal.start, ...spans.map(({ to }) => to)];
  const starts = [...spans.map(({ from }) => from), signal.start + secondsOf(signal)];
  const flat: Span[] = [];
  ends.forEach((from, index) => {
    const to = starts[index];
    const lacksBeat = beats[index - 1]?.good && beats[index]?.good && intervals[index - 1] === null;
    if (!lacksBeat && to - from <= LONGEST_INTERVAL) return;
    if (beats[index]?.afterPause && intervals[index - 1]) return;
    const between = without([{ from, to }], gaps);
    const isUnbroken = between.length === 1 && between[0].from === from && between[0].to === to;
    flat.push(
      ...between.filter((span) => (lacksBeat && isUnbroken) || span.to - span.from > LONGEST_INTERVAL),
    );
  });
  return flat;
}

/**
 * What a plot of one channel shades, in order and without overlap. The peak of every doubtful beat lies in one
 * of these, and that of no good beat does.
 */
export function unmeasuredSpans(signal: Signal, channel: string): UnmeasuredSpan[] {
  const beats = own(signal.beats, channel);
  const spans = beatSpans(beats ?? []);
  const excluded = excludedSpans(signal);
  const byKind: Record<UnmeasuredSpan["kind"], Span[]> = {
    excluded,
    gap: without(harmfulGaps(signal.gaps), excluded),
    doubtful: without(mergeSpans(spans.filter((_, index) => !beats![index].good)), harmfulGaps(signal.gaps)),
    // A live stream's newest beats are still to come.
    flat: beats && signal.kind === "record" ? flatSpans(signal, beats, spans) : [],
  };
  return Object.entries(byKind)
    .flatMap(([kind, found]) =>
      clipSpans(found, signal.start, signal.start + secondsOf(signal)).map(
        (span) => ({ ...span, kind }) as UnmeasuredSpan,
      ),
    )
    .sort((a, b) => a.from - b.from);
}
