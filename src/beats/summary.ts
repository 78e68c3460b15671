import type { Feature } from "../features/feature";
import type { Beat, Span } from "../signal/types";
import { mean, sum } from "../stats/descriptive";
import { goodIntervals, present } from "./intervals";

export interface BeatSummary {
  bpm: number | null;
  quality: number;
}

export const NO_PULSE = "no pulse found";

/** In a long stretch of noise, a few rises in a row may match by chance. */
function isChance(beats: readonly Beat[]): boolean {
  const good = beats.filter((beat) => beat.good);
  if (good.length < Math.min(4, beats.length / 2)) return true;
  return good.length < 0.25 * beats.length && good.filter(({ score = 1 }) => score > 0.95).length < 8;
}

export function summariseBeats(beats: readonly Beat[], gaps: readonly Span[], seconds: number): BeatSummary {
  const intervals = present(goodIntervals(beats, gaps));
  if (intervals.length === 0 || isChance(beats)) return { bpm: null, quality: 0 };
  const scores = sum(beats.map(({ good, score = 1 }) => (good ? score : 0)));
  // Time without beats counts against the quality, as beats that were not seen.
  const expected = Math.max(beats.length, Math.floor((0.9 * seconds) / mean(intervals)) - 1);
  return { bpm: 60 / mean(intervals), quality: scores / expected };
}

export const BEAT_FEATURES: Feature<BeatSummary>[] = [
  {
    name: "rate_bpm",
    unit: "beats/min",
    source: "all five studies",
    definition: "60 over the mean interval between neighbouring good beats",
    value: ({ bpm }) => bpm ?? NO_PULSE,
  },
  {
    name: "quality",
    unit: "0 to 1",
    source: "this pack",
    definition: "The mean score of the beats, a doubtful or missing beat counting as 0",
    value: ({ quality }) => quality,
  },
];
