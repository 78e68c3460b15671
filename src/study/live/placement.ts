// What to tell someone who is placing a sensor.
import { LEAST_QUALITY } from "../../beats/physiology";
import { isClipped, stepsSpanned } from "../../core/signal/converter";

export type Placement =
  "flat" | "weak" | "clipping" | "listening" | "no pulse" | "unsteady" | "moving" | "good";

/** A signal with more channels than this is an instrument's, in which most hold no pulse. */
export const MOST_SENSORS = 4;
/** With fewer of the converter's steps than this, a pulse's shape is lost in them. */
const LEAST_STEPS = 12;

/** `raw` is the last few seconds of one channel, unfiltered. `quality` is null until beats have been looked for. */
export function judgePlacement(
  raw: readonly number[],
  { bpm, quality }: { bpm: number | null; quality: number | null },
): Placement {
  if (quality === null) return "listening";
  const steps = stepsSpanned(raw);
  if (steps === 0) return "flat";
  if (steps < LEAST_STEPS) return "weak";
  if (isClipped(raw)) return "clipping";
  if (bpm === null) return "no pulse";
  return quality < LEAST_QUALITY ? "unsteady" : "good";
}
