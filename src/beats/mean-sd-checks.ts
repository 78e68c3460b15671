// The mean + SD rule can miss every other beat, and the beats that remain still look regular and alike.
import { shortNumber } from "../core/text";
import { type MethodOptions, STUDY_SPACING } from "./methods";
import type { BeatSummary } from "./summary";

/** A longer spacing merges the beats of a pulse of 120 a minute. */
const LONGEST_SPACING_SECONDS = 0.5;
/** A shorter one no longer reaches from a peak to its dicrotic wave. */
const SHORTEST_SPACING_SECONDS = 0.1;
/** Two methods that see the same beats give rates far closer than this share. */
const RATE_TOLERANCE = 0.1;

export const MISSES_BEATS =
  "the mean + SD rule does not find the beats that the upstrokes show, so choose peak-detect's method Upstrokes";
export const SPACING_MISFIT = "give peak-detect a spacing in seconds";

/** Why a spacing in samples cannot suit this sample rate, if it cannot. */
export function spacingCautions(
  rate: number,
  { method, spacing = STUDY_SPACING, spacingSeconds }: MethodOptions,
): string[] {
  const seconds = spacing / rate;
  const fits = seconds >= SHORTEST_SPACING_SECONDS && seconds <= LONGEST_SPACING_SECONDS;
  if (method !== "kadarmandalgi" || spacingSeconds || fits) return [];
  const harm =
    seconds > LONGEST_SPACING_SECONDS
      ? `loses beats above ${Math.floor(60 / seconds)} a minute`
      : "may count a beat twice";
  return [
    `a spacing of ${spacing} samples is ${shortNumber(seconds, 3)} s at ${shortNumber(rate)} Hz and ${harm}, so ${SPACING_MISFIT}`,
  ];
}

/** Whether the upstrokes show a pulse, and the rule gives another rate or none. */
export const missesBeats = (rule: BeatSummary, upstrokes: BeatSummary): boolean =>
  upstrokes.bpm !== null && Math.abs((rule.bpm ?? 0) / upstrokes.bpm - 1) > RATE_TOLERANCE;
