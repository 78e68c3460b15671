import { LONGEST_INTERVAL } from "../beats/periods";
import { PulseError } from "../errors";
import { designEdge } from "../filters/design";
import { filterZeroPhase } from "../filters/zero-phase";
import { own } from "../objects";
import { withSamples } from "../signal/arrays";
import { gradient } from "../signal/extrema";
import { resample } from "../signal/resample";
import { overlaps } from "../signal/signal";
import type { Beat, Signal } from "../signal/types";
import { median } from "../stats/descriptive";

/** A channel smoothed for finding points on its beats. */
export interface Wave {
  rate: number;
  level: Float64Array;
  slope: Float64Array;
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
  /** Whether it lacks a part that measuring needs. */
  cutShort: boolean;
  /** The usual interval, in samples. */
  period: number;
}

export const NO_GOOD_BEATS = "no good beats";
/** The band that best matches the marks of PPG-BP's annotators. */
export const SMOOTHING_HZ = 8.2;
const LEAST_RATE = 120;
/** Once smoothed, a signal needs no more samples than this in a cycle of its highest frequency. */
const SAMPLES_A_CYCLE = 18;

export function beatsOf(record: Signal, channel: string): Beat[] {
  const beats = own(record.beats, channel);
  if (!beats)
    throw new PulseError(
      "needs beats",
      `The record has no beats for "${channel}". Wire a peak-detect node before this one.`,
    );
  return beats;
}

/** The fourth order shuts out the noise that two derivatives raise; the second does not ring. */
export function smoothWave(record: Signal, channel: string, hz: number, order: 2 | 4 = 4): Wave {
  const factor = Math.ceil(Math.max(LEAST_RATE, 3 * hz) / record.rate);
  const step = Math.max(1, Math.floor(record.rate / (SAMPLES_A_CYCLE * hz)));
  const rate = (factor * record.rate) / step;
  const sections = designEdge({ pass: "lowpass", hz, rate: factor * record.rate, order });
  const level = withSamples(
    factor > 1 ? resample(record.channels[channel], factor) : record.channels[channel],
    (x) => {
      filterZeroPhase(x, { sections, padding: "point" });
      const kept = new Float64Array(Math.ceil(x.length / step));
      for (let i = 0; i < kept.length; i++) kept[i] = x[i * step];
      return kept;
    },
  );
  return {
    rate,
    level,
    slope: gradient(level),
    timeAt: (position) => record.start + position / rate,
    positionOf: (time) => (time - record.start) * rate,
  };
}

/** Undefined for a beat that lies outside the record. */
export function cyclesOf(beats: readonly Beat[], wave: Wave, { gaps }: Signal): (Cycle | undefined)[] {
  const last = wave.level.length - 1;
  const index = (time: number): number => Math.min(last, Math.max(0, Math.round(wave.positionOf(time))));
  const intervals = beats.slice(1).map(({ peak }, beat) => peak - beats[beat].peak);
  const usual = Math.min(LONGEST_INTERVAL, median(intervals) || 0.8);
  return beats.map((beat, number) => {
    const from = beat.onset ?? beat.peak - 0.25;
    const next = beats[number + 1]?.onset ?? Infinity;
    const seconds = Math.min(
      intervals[number] ?? Infinity,
      1.3 * (intervals[number - 1] ?? usual),
      1.5 * usual,
    );
    // The onset of a doubtful beat may be the foot of a jolt, unless it is doubtful only for being the last.
    const nextIsSound = beats[number + 1]?.good || number + 2 === beats.length;
    const closed =
      nextIsSound &&
      next > beat.peak &&
      next - from <
        Math.min(
          LONGEST_INTERVAL,
          1.65 * Math.max(usual, intervals[number - 1] ?? 0, intervals[number + 1] ?? 0),
        );
    const to = closed ? next : Math.max(beat.peak, Math.min(next, from + 0.75 * seconds));
    const [onset, peak, end] = [index(from), index(beat.peak), index(to)];
    const cutShort =
      typeof beat.onset !== "number" ||
      overlaps(gaps, from, to) ||
      (end === last && end - onset < 0.5 * seconds * wave.rate);
    return onset < peak && peak < end
      ? { beat, onset, peak, end, closed, cutShort, period: seconds * wave.rate }
      : undefined;
  });
}

export const isMeasurable = (cycle: Cycle | undefined): cycle is Cycle =>
  cycle !== undefined && cycle.beat.good && !cycle.cutShort;
