// Taking a slope raises noise. In a weak pulse, ripples then rise as steeply as beats do, and no beat matches the
// next. So the rougher a wave is, the longer the time over which its slope is taken.
import { median } from "../core/maths/descriptive";
import { type BeatWave, meanSlope, RISE_SECONDS, type Wave } from "./wave";

/** Two mean slopes of a pulse. In a clean one they are the same. */
export interface Slopes {
  /** Over the time of a brisk upstroke. */
  brisk: Float64Array;
  /** Over as long as the noise calls for. Beats are found and timed on this one. */
  steady: Float64Array;
}

/** Roughness is a median over such segments, which ignores jolts. */
const SEGMENT_SECONDS = 2;
const MOST_SEGMENTS = 100;
/** Up to this roughness a wave is clean. Beyond it, the time grows in proportion. */
const CLEAN_ROUGHNESS = 0.07;
/** Any longer, and noise itself begins to look periodic. */
const LONGEST_RISE_SECONDS = 0.2;
/** A rise takes about this share of a cycle. A slope over more would smooth a fast pulse away. */
const RISE_SHARE = 0.35;
/** Broad noise leaves about this share as much in the residual as in the slope's ripple. */
const RESIDUAL_PER_RIPPLE = 0.5;

/** From `from` up to `to`, the size of the noise over that of the wave's change in the time of an upstroke. */
function roughnessBetween(
  { rate, slope, residual }: BeatWave,
  brisk: Float64Array,
  from: number,
  to: number,
): number {
  let change = 0;
  let ripple = 0;
  let removed = 0;
  for (let i = from; i < to; i++) {
    change += Math.abs(brisk[i]);
    ripple += Math.abs(slope[i] - brisk[i]);
    removed += residual[i];
  }
  // Noise shows in both. Mains hum shows only in the residual, and a sharp pulse mostly in the ripple.
  return Math.min(removed / (RISE_SECONDS * rate), RESIDUAL_PER_RIPPLE * ripple) / change || 0;
}

function roughness(wave: BeatWave, brisk: Float64Array): number {
  const length = Math.min(brisk.length, Math.round(SEGMENT_SECONDS * wave.rate));
  const hop = Math.max(1, length, Math.floor(brisk.length / MOST_SEGMENTS));
  const segments: number[] = [];
  for (let from = 0; from + length <= brisk.length; from += hop)
    segments.push(roughnessBetween(wave, brisk, from, from + length));
  return median(segments) || 0;
}

/** The mean time in seconds from one broad rise of a wave to the next. */
function cycleSeconds({ rate, level }: Wave): number {
  const span = Math.round(LONGEST_RISE_SECONDS * rate);
  let rises = 0;
  for (let i = span + 1; i < level.length; i++)
    if (level[i] > level[i - span] && level[i - 1] <= level[i - 1 - span]) rises++;
  return level.length / rate / rises;
}

/** `pulse` is the wave itself, or its integral where it is a derivative. */
export function slopesOf(wave: BeatWave, pulse: Wave): Slopes {
  const brisk = meanSlope(pulse);
  // Integrating has already evened out a derivative's noise.
  const excess = pulse === wave ? roughness(wave, brisk) / CLEAN_ROUGHNESS : 0;
  if (excess <= 1) return { brisk, steady: brisk };
  const seconds = Math.min(excess * RISE_SECONDS, LONGEST_RISE_SECONDS, RISE_SHARE * cycleSeconds(wave));
  return { brisk, steady: seconds > RISE_SECONDS ? meanSlope(wave, seconds) : brisk };
}
