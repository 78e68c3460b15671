import { mean } from "../../core/maths/descriptive";
import type { Beat, Span, TrackPoint } from "../../core/signal/types";
import { goodIntervals, present } from "../intervals";
import { FRAME_SECONDS } from "./frames";

/** Two rates that differ by more than this many beats a minute cannot both be right. */
const MOST_DIFFERENCE = 7;

/** The beats' own rate in the frame of each point, or NaN. */
function ratesAround(track: readonly TrackPoint[], beats: readonly Beat[], gaps: readonly Span[]): number[] {
  const intervals = goodIntervals(beats, gaps);
  let [first, last] = [0, 0];
  return track.map(({ time }) => {
    while (first < beats.length && beats[first].peak < time - FRAME_SECONDS / 2) first++;
    while (last + 1 < beats.length && beats[last + 1].peak <= time + FRAME_SECONDS / 2) last++;
    return 60 / mean(present(intervals.slice(first, last)));
  });
}

/**
 * The beats, made doubtful wherever their rate contradicts the track, and the reason if any were. Those that a person
 * placed stay good.
 */
export function heldToTrack(
  beats: Beat[],
  gaps: readonly Span[],
  track: readonly TrackPoint[] = [],
): { beats: Beat[]; objection?: string } {
  if (track.length === 0) return { beats };
  const rates = ratesAround(track, beats, gaps);
  const contradicted = track.map(
    ({ bpm }, index) => bpm !== null && Math.abs(rates[index] - bpm) > MOST_DIFFERENCE,
  );
  const first = contradicted.indexOf(true);
  if (first < 0) return { beats };
  let nearest = 0;
  const held = beats.map((beat) => {
    const distance = (index: number): number => Math.abs(track[index].time - beat.peak);
    while (nearest + 1 < track.length && distance(nearest + 1) <= distance(nearest)) nearest++;
    const { premature, ...plain } = beat;
    return contradicted[nearest] && !beat.added ? { ...plain, good: false } : beat;
  });
  const { time, bpm } = track[first];
  return {
    beats: held,
    objection: `beats that contradict the tracked rate were left out, first at ${Math.round(time)} s, where they give ${Math.round(rates[first])} a minute against ${Math.round(bpm!)}`,
  };
}
