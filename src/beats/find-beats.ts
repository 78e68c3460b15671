import { quantile } from "../core/maths/descriptive";
import { toSamples } from "../core/signal/arrays";
import type { BeatEdits } from "../core/signal/edits";
import { harmfulGaps, overlaps } from "../core/signal/signal";
import type { Beat, Span } from "../core/signal/types";
import { editMarks } from "./edit-marks";
import { gatherEvidence } from "./evidence";
import { judgeBeats } from "./judgement";
import type { Mark } from "./marks";
import { findMarks, type MethodOptions } from "./methods";
import {
  asymmetryOf,
  integrated,
  type Orientation,
  orientationOf,
  type OrientationOptions,
} from "./orientation";
import { isPause } from "./pauses";
import { FALL_SECONDS, LONGEST_INTERVAL } from "./physiology";
import { markPremature } from "./premature";
import { slopesOf } from "./slopes";
import { beatWave, type BeatWave, inverted, type Wave } from "./wave";

export type BeatOptions = OrientationOptions & MethodOptions;

/** One channel's samples, on the stream's clock, with the times of the beats that a person has corrected. */
export interface Stretch extends BeatEdits {
  samples: ArrayLike<number>;
  /** Samples a second. */
  rate: number;
  /** The time of the first sample, in seconds. */
  start?: number;
  gaps?: readonly Span[];
  /** Whether the samples rest on a limit of the converter, which excuses their abruptness. */
  isClipped?: boolean;
}

/** A rise below this share of the taller beats' height is a filter ringing in a flat span. */
const LEAST_HEIGHT = 0.002;

function withoutRinging({ level }: Wave, marks: Mark[]): Mark[] {
  const heights = marks.map(({ onset, peak }) =>
    Math.abs(level[Math.round(peak)] - level[Math.round(onset ?? 0)]),
  );
  const least = LEAST_HEIGHT * quantile(heights, 3 / 4);
  return marks.filter((_, beat) => heights[beat] > least);
}

/** The beats of a channel whose orientation is known. `seen` is its wave, either way up. */
export function orientedBeats(
  {
    samples,
    rate,
    start = 0,
    gaps: allGaps = [],
    remove = [],
    add = [],
    isClipped = false,
    ...rulings
  }: Stretch,
  seen: BeatWave,
  { sign, isDerivative }: Orientation,
  options: BeatOptions,
): Beat[] {
  const wave = sign > 0 ? seen : inverted(seen);
  const pulse = isDerivative ? integrated(wave) : wave;
  const slopes = slopesOf(wave, pulse);
  const slope = slopes.steady;
  const gaps = harmfulGaps(allGaps);
  const timeAt = (position: number): number => start + position / wave.rate;
  const isSeen = (time: number): boolean => !overlaps(gaps, time, time);
  const positionsOf = (times: readonly number[]): number[] =>
    times
      .filter((time) => time >= start && time <= timeAt(wave.level.length - 1) && isSeen(time))
      .map((time) => (time - start) * wave.rate);

  const upright = (): Float64Array => toSamples(samples).map((value) => sign * value);
  const found = findMarks({ samples: upright, rate, wave, pulse, slope }, options);
  const detected = withoutRinging(wave, found).filter(({ peak }) => isSeen(timeAt(peak)));
  // Corrections come before the judgement, so that a false beat no longer casts doubt on its neighbours.
  const { marks, added } = editMarks(wave, slope, detected, {
    remove: positionsOf(remove),
    add: positionsOf(add),
  });
  const upstrokes = marks.map(({ upstroke }) => upstroke);
  const evidence = gatherEvidence(wave, slopes, upstrokes);

  const beats = judgeBeats(evidence, isDerivative || isClipped).map(({ good, noisy }, index) => {
    const { onset, upstroke, peak } = marks[index];
    const [before, after] = [upstrokes[index - 1] ?? -Infinity, upstrokes[index + 1] ?? Infinity];
    const hasNeighbour = Math.min(upstroke - before, after - upstroke) <= LONGEST_INTERVAL * wave.rate;
    const isWhole = !overlaps(gaps, timeAt(onset ?? 0), timeAt(peak) + FALL_SECONDS);
    const beat: Beat = {
      onset: onset === null ? null : timeAt(onset),
      upstroke: timeAt(upstroke),
      peak: timeAt(peak),
      good: good && isWhole && hasNeighbour,
      score: evidence.likeness[index],
    };
    if (added.has(marks[index])) Object.assign(beat, { good: true, added: true });
    else if (beat.good && noisy) beat.noisy = true;
    if (index > 0 && !noisy && isPause(slope, wave.rate, before, upstroke, evidence.period[index]))
      beat.afterPause = true;
    return beat;
  });
  return markPremature(beats, gaps, rulings);
}

/**
 * Every beat of one channel, the doubtful ones with `good: false`, and which way up the channel is.
 * @example findBeats({ samples, rate: 250 }).beats.filter(({ good }) => good).map(({ peak }) => peak) // seconds
 */
export function findBeats(
  stretch: Stretch,
  options: BeatOptions = {},
): { beats: Beat[]; orientation: Orientation } {
  const wave = beatWave(stretch.samples, stretch.rate);
  const orientation = orientationOf(asymmetryOf(wave), options);
  return { beats: orientedBeats(stretch, wave, orientation, options), orientation };
}
