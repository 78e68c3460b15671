// The last seconds of each live stream. They change ten times a second, so they are kept outside the components.
import { mergeSpans } from "../../core/signal/signal";
import type { Span } from "../../core/signal/types";
import type { Lane } from "../../study/live/lanes";
import type { Events } from "../../study/protocol";

export interface LiveStream {
  times: number[];
  gaps: Span[];
  movement: Span[];
  /** Each with all its samples and beats, and its latest rate and advice. */
  lanes: Lane[];
  /** The time at the right edge, and the moment at which it was that. */
  edge: number;
  edgeAt: number;
  /** How much signal comes at once. The edge stays that far behind, so that it never has to wait. */
  pieceSeconds: number;
}

const KEPT_SECONDS = 14;
const CATCH_UP_SECONDS = 0.4;
const JITTER_SECONDS = 0.03;

const streams = new Map<string, LiveStream>();

export const liveStream = (topic: string): LiveStream | undefined => streams.get(topic);

export function addLanePiece({ topic, restarts, start, step, gaps, movement, lanes }: Events["lanes"]): void {
  const known = restarts ? undefined : streams.get(topic);
  const times = [...(known?.times ?? []), ...lanes[0].raw.map((_, index) => start + index * step)];
  if (times.length === 0) return;
  const oldest = times.at(-1)! - KEPT_SECONDS;
  const first = times.findIndex((time) => time >= oldest);
  streams.set(topic, {
    times: times.slice(first),
    gaps: [...(known?.gaps ?? []), ...gaps].filter(({ to }) => to > oldest),
    movement: mergeSpans([...(known?.movement ?? []), ...movement]).filter(({ to }) => to > oldest),
    lanes: lanes.map((lane, index) => {
      const { raw = [], filtered = [], beats = [] } = known?.lanes[index] ?? {};
      return {
        ...lane,
        raw: raw.concat(lane.raw).slice(first),
        filtered: filtered.concat(lane.filtered).slice(first),
        beats: beats.concat(lane.beats).filter(({ time }) => time > oldest),
      };
    }),
    edge: known?.edge ?? times.at(-1)!,
    edgeAt: known?.edgeAt ?? performance.now(),
    pieceSeconds: known ? lanes[0].raw.length * step : 0,
  });
}

/** Moves the right edge on at the clock's pace, and gently towards the newest sample. */
export function advanceEdge(stream: LiveStream, now: number): number {
  const elapsed = Math.max(0, now - stream.edgeAt) / 1000;
  const newest = stream.times.at(-1)!;
  const wanted = newest - stream.pieceSeconds / 2 - JITTER_SECONDS;
  const drifted = stream.edge + elapsed;
  const edge =
    drifted + (wanted - drifted) * Math.min(1, elapsed / Math.max(CATCH_UP_SECONDS, 4 * stream.pieceSeconds));
  stream.edge = Math.min(newest, Math.max(stream.edge, edge));
  stream.edgeAt = Math.max(now, stream.edgeAt);
  return stream.edge;
}
