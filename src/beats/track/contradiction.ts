import { mean } from "../../core/maths/descriptive";
import type { Beat, TrackPoint } from "../../core/signal/types";
import { FRAME_SECONDS } from "./frames";

/** Two rates that differ by more than this many beats a minute cannot both be right. */
const MOST_DIFFERENCE = 7;

/**
 * Why the beats' rate of `bpm` cannot be right, if it cannot. It is compared with the track where the good beats are,
 * and only if the track is known at most of them.
 */
export function contradiction(
  bpm: number | null,
  beats: readonly Beat[],
  track: readonly TrackPoint[] = [],
): string | undefined {
  if (bpm === null || track.length === 0) return undefined;
  const good = beats.filter((beat) => beat.good);
  let nearest = 0;
  const tracked = good.flatMap(({ peak }) => {
    const distance = (index: number): number => Math.abs(track[index].time - peak);
    while (nearest + 1 < track.length && distance(nearest + 1) <= distance(nearest)) nearest++;
    return distance(nearest) <= FRAME_SECONDS ? (track[nearest].bpm ?? []) : [];
  });
  if (2 * tracked.length <= good.length) return undefined;
  // Beats crowd where the rate is high, so it is the intervals that are averaged, as they are for the beats' own rate.
  const expected = 1 / mean(tracked.map((rate) => 1 / rate));
  return Math.abs(bpm - expected) > MOST_DIFFERENCE
    ? `the beats give ${Math.round(bpm)} a minute, which contradicts the tracked rate of ${Math.round(expected)}`
    : undefined;
}
