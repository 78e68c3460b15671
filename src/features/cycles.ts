import { timeOf } from "../beats/intervals";
import { LONG_INTERVAL } from "../beats/pauses";
import { LONGEST_INTERVAL } from "../beats/physiology";
import { smoothWave, type Wave, waveStep } from "../beats/wave";
import { PulseError } from "../core/errors";
import { clamp, median } from "../core/maths/descriptive";
import { own } from "../core/objects";
import { samplesOf } from "../core/signal/deferred";
import { resampledLength } from "../core/signal/resample";
import { harmfulGaps, lengthOf, overlaps } from "../core/signal/signal";
import type { Beat, Signal } from "../core/signal/types";

/** A channel's wave, on its record's clock. */
export interface TimedWave extends Wave {
  timeAt(position: number): number;
  positionOf(time: number): number;
}

/** One beat, in whole samples of a wave. */
export interface Cycle {
  beat: Beat;
  onset: number;
  peak: number;
  /** The next onset; where there is none, as far as the beat can be followed. */
  end: number;
  /** Whether `end` is the next onset. */
  closed: boolean;
  /** Whether it lacks a part that measuring needs, as at the record's end or before a premature beat. */
  cutShort: boolean;
  /** The usual interval, in samples. */
  period: number;
}

export const NO_GOOD_BEATS = "no good beats";
const NOISY_BEATS = "the pulse is too noisy for its shape to be measured";
/** In seconds: what stands in for a missing rise, and for the interval of a lone beat. */
const USUAL_RISE = 0.25;
const USUAL_INTERVAL = 0.8;
/** A beat lasts at most this many times the one before it, and this many times the usual one. */
const MOST_OF_PREVIOUS = 1.3;
const MOST_OF_USUAL = 1.5;
/** A beat without a next onset is followed for this share of its interval, and needs that share of it. */
const FOLLOWED_SHARE = 0.75;
const NEEDED_SHARE = 0.5;

export function beatsOf(record: Signal, channel: string): Beat[] {
  const beats = own(record.beats, channel);
  if (!beats)
    throw new PulseError(
      "needs beats",
      (say) =>
        `The record has no beats for "${channel}". ${say.either({ program: "Call detectPeaks first.", flow: "Wire a peak-detect node before this one." })}`,
    );
  return beats;
}

/** Why none of these beats has a shape to measure. */
export const whyNoShape = (beats: readonly Beat[]): string =>
  beats.some(({ good, noisy }) => good && noisy) ? NOISY_BEATS : NO_GOOD_BEATS;

/** Samples smoothed to `hz`. The fourth order is for the second derivative. */
export function timedWave(
  samples: ArrayLike<number>,
  { rate, start }: Pick<Signal, "rate" | "start">,
  hz: number,
  order: 2 | 4,
): TimedWave {
  const wave = smoothWave(samples, rate, { hz, order });
  return {
    ...wave,
    timeAt: (position) => start + position / wave.rate,
    positionOf: (time) => (time - start) * wave.rate,
  };
}

/** Null for a point that the beat lacks. */
export const timeOfPoint = (wave: TimedWave, position: number | null): number | null =>
  position === null ? null : wave.timeAt(position);

export const channelWave = (record: Signal, channel: string, hz: number, order: 2 | 4 = 2): TimedWave =>
  timedWave(samplesOf(record, channel), record, hz, order);

/** On the record's wave at `hz`. Undefined for a beat that lies outside the record. */
export function cyclesOf(beats: readonly Beat[], record: Signal, hz: number): (Cycle | undefined)[] {
  const gaps = harmfulGaps(record.gaps);
  const step = waveStep(record.rate, { hz });
  const rate = record.rate / step;
  const last = resampledLength(lengthOf(record), 1 / step) - 1;
  const index = (time: number): number => clamp(Math.round((time - record.start) * rate), 0, last);
  const intervals = beats.slice(1).map((next, beat) => timeOf(next) - timeOf(beats[beat]));
  const usual = Math.min(LONGEST_INTERVAL, median(intervals) || USUAL_INTERVAL);
  return beats.map((beat, number) => {
    const from = beat.onset ?? beat.peak - USUAL_RISE;
    const next = beats[number + 1]?.onset ?? Infinity;
    const seconds = Math.min(
      intervals[number] ?? Infinity,
      MOST_OF_PREVIOUS * (intervals[number - 1] ?? usual),
      MOST_OF_USUAL * usual,
    );
    // The onset of a doubtful beat may be the foot of a jolt, unless it is doubtful only for being the last.
    const nextIsSound = beats[number + 1]?.good || number + 2 === beats.length;
    const closed =
      nextIsSound &&
      next > beat.peak &&
      next - from <
        Math.min(
          LONGEST_INTERVAL,
          LONG_INTERVAL * Math.max(usual, intervals[number - 1] ?? 0, intervals[number + 1] ?? 0),
        );
    const to = closed ? next : Math.max(beat.peak, Math.min(next, from + FOLLOWED_SHARE * seconds));
    const [onset, peak, end] = [index(from), index(beat.peak), index(to)];
    const cutShort =
      typeof beat.onset !== "number" ||
      beats[number + 1]?.premature === true ||
      overlaps(gaps, from, to) ||
      (end === last && end - onset < NEEDED_SHARE * seconds * rate);
    return onset < peak && peak < end
      ? { beat, onset, peak, end, closed, cutShort, period: seconds * rate }
      : undefined;
  });
}

export const isMeasurable = (cycle: Cycle | undefined): cycle is Cycle =>
  cycle !== undefined && cycle.beat.good && !cycle.beat.noisy && !cycle.beat.premature && !cycle.cutShort;
