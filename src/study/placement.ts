// What to tell someone who is placing a sensor.
import { maximum, minimum } from "../stats/descriptive";

export type Placement = "flat" | "weak" | "clipping" | "listening" | "no pulse" | "unsteady" | "good";

/** A signal with more channels than this is an instrument's, in which most hold no pulse. */
export const MOST_SENSORS = 4;
/** Below this quality, a signal is not worth recording. */
export const LEAST_QUALITY = 0.6;
/** With fewer of the converter's steps than this, a pulse's shape is lost in them. */
const LEAST_STEPS = 12;
/** A round top that is `n` steps high spends 0.64/√n of its time on the last step. A clipped one spends far more. */
const ROUND_TOP_SHARE = 1.3;
const LEAST_CLIPPED_SHARE = 0.03;

/** The converter's step, as far as the samples show it. */
function smallestStep(samples: readonly number[]): number {
  let step = Infinity;
  for (let i = 1; i < samples.length; i++)
    step = Math.min(step, Math.abs(samples[i] - samples[i - 1]) || Infinity);
  return step;
}

/** `raw` is the last few seconds of one channel, unfiltered. `quality` is null until beats have been looked for. */
export function judgePlacement(
  raw: readonly number[],
  { bpm, quality }: { bpm: number | null; quality: number | null },
): Placement {
  if (quality === null) return "listening";
  const [low, high] = [minimum(raw), maximum(raw)];
  if (low === high) return "flat";
  const steps = (high - low) / smallestStep(raw);
  if (steps < LEAST_STEPS) return "weak";
  const shareAt = (level: number): number => raw.filter((value) => value === level).length / raw.length;
  if (Math.max(shareAt(low), shareAt(high)) > LEAST_CLIPPED_SHARE + ROUND_TOP_SHARE / Math.sqrt(steps))
    return "clipping";
  if (bpm === null) return "no pulse";
  return quality < LEAST_QUALITY ? "unsteady" : "good";
}
