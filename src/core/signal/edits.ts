import { PulseError } from "../errors";
import { isNumber, isObject, mapValues, own } from "../objects";
import { counted, shortNumber } from "../text";
import { toSamples } from "./arrays";
import { bridgeOver } from "./bridge";
import { allSamplesOf, deferredIfLong, fromDeferredEntries } from "./deferred";
import { clipSpans, lengthOf, mergeSpans, overlaps, secondsOf } from "./signal";
import type { Edits, Signal, Span } from "./types";

const EXAMPLE = '{ "exclude": [{ "from": 420, "to": 480 }], "remove": { "pulse": [12.31] }, "add": {} }';

const isSpan = (span: unknown): span is Span =>
  isObject(span) && isNumber(span.from) && isNumber(span.to) && span.from < span.to;

const isTimesByChannel = (value: unknown): boolean =>
  isObject(value) && Object.values(value).every((times) => Array.isArray(times) && times.every(isNumber));

/** The parts of the edits that list beats, by channel. */
export const BEAT_EDITS = ["remove", "add", "premature", "normal"] as const;
export type BeatEdit = (typeof BEAT_EDITS)[number];
export type BeatEdits = Partial<Record<BeatEdit, readonly number[]>>;

export const beatEditsOf = (edits: Edits | undefined, channel: string): BeatEdits =>
  Object.fromEntries(BEAT_EDITS.map((part) => [part, own(edits?.[part], channel)]));

type Check = [fits: (value: unknown) => boolean, expected: string];

const PARTS = new Map<string, Check>([
  [
    "exclude",
    [
      (spans) => Array.isArray(spans) && spans.every(isSpan),
      "a list of { from, to } in seconds, from before to",
    ],
  ],
  ...BEAT_EDITS.map((part): [string, Check] => [
    part,
    [isTimesByChannel, "a list of times in seconds for each channel"],
  ]),
]);

/** Checks edits. A misspelt part is refused, because it would correct nothing. */
export function readEdits(edits: unknown): Edits {
  const refusal = (problem: string): PulseError =>
    new PulseError("bad edits", `${problem}. Edits look like ${EXAMPLE}.`);
  if (!isObject(edits)) throw refusal("The edits are not an object");
  for (const [part, value] of Object.entries(edits)) {
    const [fits, expected] = PARTS.get(part) ?? [];
    if (!fits) throw refusal(`Edits have no part called "${part.slice(0, 40)}"`);
    if (value !== undefined && !fits(value)) throw refusal(`edits.${part} must be ${expected}`);
  }
  return edits;
}

/** The excluded spans that lie within a signal, in order. */
export const excludedSpans = (signal: Signal): Span[] =>
  clipSpans(mergeSpans(signal.edits?.exclude ?? []), signal.start, signal.start + secondsOf(signal));

export const totalSeconds = (spans: readonly Span[]): number =>
  spans.reduce((total, { from, to }) => total + to - from, 0);

/** What was edited, such as "1 span (24 s) excluded, 2 beats removed"; empty if nothing was. */
export function describeEdits({ exclude = [], ...beats }: Edits = {}): string {
  const spans = mergeSpans(exclude);
  const [removed, added, premature, normal] = BEAT_EDITS.map(
    (part) => Object.values(beats[part] ?? {}).flat().length,
  );
  return [
    spans.length && `${counted(spans.length, "span")} (${shortNumber(totalSeconds(spans), 3)} s) excluded`,
    removed && `${counted(removed, "beat")} removed`,
    added && `${counted(added, "beat")} added`,
    premature && `${counted(premature, "beat")} marked premature`,
    normal && `${counted(normal, "beat")} marked normal`,
  ]
    .filter(Boolean)
    .join(", ");
}

/**
 * Turns each excluded span into a gap. Its samples are replaced by a straight line, so that no filter can
 * spread them, and every later stage passes over it as over any gap. A second call changes nothing.
 */
export function withExclusions(signal: Signal): Signal {
  if (!signal.edits?.exclude?.length) return signal;
  const { rate, start } = signal;
  const isGap = (span: Span): boolean =>
    signal.gaps.some(({ from, to }) => from <= span.from && to >= span.to);
  const spans = excludedSpans(signal).filter((span) => !isGap(span));
  if (spans.length === 0) return signal;

  const indexAt = (time: number): number =>
    Math.min(lengthOf(signal), Math.ceil((time - start) * rate - 1e-6));
  const copies = allSamplesOf(signal).map(toSamples);
  // Two spans with no sample between them take one line.
  const runs = mergeSpans(spans.map(({ from, to }) => ({ from: indexAt(from), to: indexAt(to) })));
  for (const copy of copies) for (const { from, to } of runs) bridgeOver(copy, from, to);
  const channels = fromDeferredEntries<number[]>(
    Object.keys(signal.channels).map((name, index) => [name, deferredIfLong(copies[index])]),
  );
  const beats =
    signal.beats &&
    mapValues(signal.beats, (all) =>
      all
        .filter(({ peak }) => !overlaps(spans, peak, peak))
        .map((beat) =>
          overlaps(spans, beat.onset ?? beat.peak, beat.peak) ? { ...beat, good: false } : beat,
        ),
    );
  return { ...signal, channels, gaps: mergeSpans([...signal.gaps, ...spans]), ...(beats && { beats }) };
}
