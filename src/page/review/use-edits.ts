import { useEffect, useRef, useState } from "preact/hooks";
import type { BeatEdit } from "../../core/signal/edits";
import { mergeSpans } from "../../core/signal/signal";
import type { Edits, Span } from "../../core/signal/types";
import type { TakeRow } from "../../study/protocol";
import { act } from "../api";
import { attempt } from "../toast";

/** An edit this near to a beat is about that beat. */
const SAME_BEAT_SECONDS = 0.2;

const rounded = (time: number): number => Number(time.toFixed(3));

export const timesOf = (edits: Edits, kind: BeatEdit, channel: string): number[] =>
  edits[kind] && Object.hasOwn(edits[kind], channel) ? edits[kind][channel] : [];

/** Without its empty parts, so that a take whose edits are all taken back has none. */
function tidied({ exclude = [], ...beats }: Edits): Edits {
  const parts = Object.entries(beats)
    .map(([kind, times]) => [kind, Object.entries(times).filter(([, list]) => list.length)] as const)
    .filter(([, channels]) => channels.length)
    .map(([kind, channels]) => [kind, Object.fromEntries(channels)]);
  return { ...(exclude.length > 0 && { exclude }), ...Object.fromEntries(parts) };
}

export const withTimes = (edits: Edits, kind: BeatEdit, channel: string, times: number[]): Edits => ({
  ...edits,
  [kind]: { ...edits[kind], [channel]: times.toSorted((a, b) => a - b) },
});

export const withExcluded = (edits: Edits, { from, to }: Span): Edits => ({
  ...edits,
  exclude: mergeSpans([...(edits.exclude ?? []), { from: rounded(from), to: rounded(to) }]),
});

/** Adds or removes a beat. Where that only takes back the opposite edit, that one goes instead. */
export function withBeatEdit(edits: Edits, kind: "add" | "remove", channel: string, time: number): Edits {
  if (timesOf(edits, kind, channel).some((other) => Math.abs(other - time) <= SAME_BEAT_SECONDS))
    return edits;
  const opposite = kind === "add" ? "remove" : "add";
  const others = timesOf(edits, opposite, channel).filter(
    (other) => Math.abs(other - time) > SAME_BEAT_SECONDS,
  );
  return others.length < timesOf(edits, opposite, channel).length
    ? withTimes(edits, opposite, channel, others)
    : withTimes(edits, kind, channel, [...timesOf(edits, kind, channel), rounded(time)]);
}

/** Says whether a beat is premature, in place of anything that was said of it before. */
export function withRuling(edits: Edits, kind: "premature" | "normal", channel: string, time: number): Edits {
  const others = (part: BeatEdit): number[] =>
    timesOf(edits, part, channel).filter((other) => Math.abs(other - time) > SAME_BEAT_SECONDS);
  const opposite = kind === "normal" ? "premature" : "normal";
  return withTimes(withTimes(edits, opposite, channel, others(opposite)), kind, channel, [
    ...others(kind),
    rounded(time),
  ]);
}

export interface Editing {
  edits: Edits;
  change(edits: Edits): void;
  undo?(): void;
  redo?(): void;
}

/** A take's edits with their history. Each change is saved at once. */
export function useEdits(take: TakeRow): Editing {
  const [history, setHistory] = useState({ steps: [take.edits], at: 0 });
  const saving = useRef({ tail: Promise.resolve(true), count: 0, stored: take.edits });
  const { steps, at } = history;
  saving.current.stored = take.edits;

  function go(next: typeof history): void {
    const payload = { takeId: take.id, edits: next.steps[next.at], replacing: steps[at] };
    setHistory(next);
    saving.current.count++;
    saving.current.tail = saving.current.tail.then(async () => {
      const isSaved = await attempt(act("update", payload));
      saving.current.count--;
      if (!isSaved) setHistory({ steps: [saving.current.stored], at: 0 });
      return isSaved;
    });
  }

  // Another page has edited the take. Undo must not take back someone else's work, so the history starts anew.
  useEffect(() => {
    if (saving.current.count === 0 && JSON.stringify(take.edits) !== JSON.stringify(steps[at]))
      setHistory({ steps: [take.edits], at: 0 });
  }, [JSON.stringify(take.edits)]);

  return {
    edits: steps[at],
    change(edits) {
      if (edits !== steps[at]) go({ steps: [...steps.slice(0, at + 1), tidied(edits)], at: at + 1 });
    },
    undo: at > 0 ? () => go({ steps, at: at - 1 }) : undefined,
    redo: at < steps.length - 1 ? () => go({ steps, at: at + 1 }) : undefined,
  };
}
