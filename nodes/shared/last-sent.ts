// What each node last sent, for the editor's sidebar. Until someone looks, it is only a reference.
import { isObject } from "../../src/core/objects";
import { isSignal } from "../../src/core/signal/read-signal";
import { lengthOf } from "../../src/core/signal/signal";
import { Trail } from "../../src/core/signal/trail";

interface Sent {
  payload: unknown;
  topic: unknown;
  count: number;
  watchedAt: number;
  trail?: Trail;
}

const WATCH_MS = 3000;
const TRAIL_SECONDS = 8;
const LONGEST_HELD = 200_000;

const sent = new Map<string, Sent>();

export function rememberSent(id: string, payload: unknown, topic: unknown): void {
  if (payload === undefined) return;
  let entry = sent.get(id);
  if (!entry) sent.set(id, (entry = { payload, topic, count: 0, watchedAt: 0 }));
  const signal = isSignal(payload) ? payload : undefined;
  if (entry.watchedAt && performance.now() - entry.watchedAt > WATCH_MS)
    Object.assign(entry, { watchedAt: 0, trail: undefined });
  if (entry.watchedAt && signal?.kind === "block") {
    // Stay with one stream, so that several devices do not flicker in turn.
    if (entry.trail && topic !== entry.topic) return;
    (entry.trail ??= new Trail(TRAIL_SECONDS)).add(signal);
  } else if (entry.trail && signal) return;
  // A long record must not be kept alive for a sidebar that may never open.
  entry.payload =
    signal && lengthOf(signal) > LONGEST_HELD && !entry.watchedAt ? new WeakRef(signal) : payload;
  entry.topic = topic;
  entry.count++;
}

export function lastSent(id: string): unknown {
  const payload = sent.get(id)?.payload;
  return payload instanceof WeakRef ? payload.deref() : payload;
}

export const forgetSent = (id: string): boolean => sent.delete(id);

/** Live blocks are joined into a few seconds of signal for as long as this is called. */
export function watchSent(id: string): Pick<Sent, "payload" | "topic" | "count"> | undefined {
  const entry = sent.get(id);
  if (!entry) return undefined;
  entry.watchedAt = performance.now();
  const payload = lastSent(id);
  const live = isObject(payload) && payload.kind === "block" && entry.trail?.signal();
  return { payload: live || payload, topic: entry.topic, count: entry.count };
}
