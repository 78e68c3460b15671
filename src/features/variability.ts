import { goodIntervals, present, timeOf } from "../beats/intervals";
import { type Feature } from "../core/feature";
import { mean, sd } from "../core/maths/descriptive";
import type { Beat, Signal } from "../core/signal/types";
import { counted } from "../core/text";
import { beatsOf, NO_GOOD_BEATS } from "./cycles";
import { defineFeatures, measureFeatures } from "./define-features";
import { type Entropies, entropies } from "./entropy";
import { intervalPower } from "./interval-power";

/** In ms. `pairs` are neighbouring intervals. */
interface Rhythm {
  intervals: number[];
  pairs: [number, number][];
  entropy?: Entropies;
  lf: number;
  hf: number;
}

const LOW_BAND = { fromHz: 0.04, toHz: 0.15, leastSeconds: 120 };
const HIGH_BAND = { fromHz: 0.15, toHz: 0.4, leastSeconds: 60 };
const LEAST_FOR_ENTROPY = 30;
const MOST_NOISY_SHARE = 0.2;
const TOO_FEW = "too few neighbouring good beats";
const STANDARD = "Task Force, Circulation 93, 1996";

export const neighbourPairs = (intervals: readonly (number | null)[]): [number, number][] =>
  intervals.flatMap((interval, i): [number, number][] =>
    interval !== null && typeof intervals[i + 1] === "number" ? [[interval, intervals[i + 1]!]] : [],
  );

const changes = ({ pairs }: Rhythm): number[] => pairs.map(([first, second]) => second - first);
const sd1 = (rhythm: Rhythm): number => sd(changes(rhythm)) / Math.SQRT2;
const sd2 = ({ pairs }: Rhythm): number => sd(pairs.map(([first, second]) => first + second)) / Math.SQRT2;
const or = (value: number | undefined, reason: string): number | string =>
  Number.isFinite(value) ? value! : reason;
const entropyOf =
  (kind: keyof Entropies) =>
  ({ entropy }: Rhythm): number | string =>
    entropy
      ? or(entropy[kind], "no pattern of intervals repeats")
      : `fewer than ${LEAST_FOR_ENTROPY} intervals`;
const [NEEDS_TWO_MINUTES, NEEDS_A_MINUTE] = [
  "less than 2 minutes of good beats",
  "less than a minute of good beats",
];

const VARIABILITY_FEATURES: Feature<Rhythm>[] = [
  {
    name: "interval_mean_ms",
    unit: "ms",
    source: "Kalange",
    definition: "Mean interval between the upstrokes of neighbouring good beats",
    value: ({ intervals }) => mean(intervals),
  },
  {
    name: "sdnn_ms",
    unit: "ms",
    source: STANDARD,
    definition: "SD of those intervals",
    value: ({ intervals }) => or(sd(intervals), TOO_FEW),
  },
  {
    name: "rmssd_ms",
    unit: "ms",
    source: STANDARD,
    definition: "Root mean square of the differences between neighbouring intervals",
    value: (rhythm) => or(Math.sqrt(mean(changes(rhythm).map((change) => change ** 2))), TOO_FEW),
  },
  {
    name: "pnn50_pct",
    unit: "%",
    source: STANDARD,
    definition: "The share of those differences above 50 ms",
    value: (rhythm) =>
      or(100 * mean(changes(rhythm).map((change) => Number(Math.abs(change) > 50 + 1e-6))), TOO_FEW),
  },
  {
    name: "sd1_ms",
    unit: "ms",
    source: "Kalange",
    definition: "SD of the Poincaré plot across its diagonal",
    value: (rhythm) => or(sd1(rhythm), TOO_FEW),
  },
  {
    name: "sd2_ms",
    unit: "ms",
    source: "Kalange",
    definition: "SD of the Poincaré plot along its diagonal",
    value: (rhythm) => or(sd2(rhythm), TOO_FEW),
  },
  {
    name: "sd1_sd2",
    unit: "ratio",
    source: "Kalange",
    definition: "SD1/SD2",
    value: (rhythm) =>
      sd2(rhythm) < 1e-6 ? "the intervals do not vary" : or(sd1(rhythm) / sd2(rhythm), TOO_FEW),
  },
  {
    name: "approximate_entropy",
    unit: "nats",
    source: "Jain",
    definition: "Of the intervals, with m = 2 and r = 0.2 SD; averaged over pieces of about 1000",
    value: entropyOf("approximate"),
  },
  {
    name: "sample_entropy",
    unit: "nats",
    source: "Richman and Moorman, 2000",
    definition: "Likewise, without self-matches",
    value: entropyOf("sample"),
  },
  {
    name: "lf_ms2",
    unit: "ms²",
    source: STANDARD,
    definition: "Power of the intervals from 0.04 to 0.15 Hz; needs 2 minutes",
    value: ({ lf }) => or(lf, NEEDS_TWO_MINUTES),
  },
  {
    name: "hf_ms2",
    unit: "ms²",
    source: STANDARD,
    definition: "Power from 0.15 to 0.4 Hz; needs a minute",
    value: ({ hf }) => or(hf, NEEDS_A_MINUTE),
  },
  {
    name: "lf_hf",
    unit: "ratio",
    source: STANDARD,
    definition: "LF/HF",
    value: ({ lf, hf }) => (Number.isNaN(lf) ? NEEDS_TWO_MINUTES : lf / hf),
  },
];

export const intervalsInMs = (record: Signal, channel: string): (number | null)[] =>
  goodIntervals(beatsOf(record, channel), record.gaps).map((interval) => interval && 1000 * interval);

/** `sequence` holds the good intervals, in ms. */
function cautionsAbout(beats: readonly Beat[], sequence: readonly (number | null)[]): string[] {
  const ends = beats.filter((_, index) => sequence[index - 1]);
  const pauses = ends.filter(({ afterPause }) => afterPause);
  const cautions: string[] = [];
  if (pauses.length)
    cautions.push(
      `the intervals include ${counted(pauses.length, "pause")}, the first ending at ${pauses[0].peak.toFixed(1)} s; exclude any in which the sensor lost contact`,
    );
  if (ends.filter(({ noisy }) => noisy).length > MOST_NOISY_SHARE * ends.length)
    cautions.push("many beats are noisy, and the error in their times adds to the variability");
  return cautions;
}

export const VARIABILITY_ENTRIES = defineFeatures({
  name: "variability",
  features: VARIABILITY_FEATURES,
  analyse(record, channel, _, extras) {
    const sequence = intervalsInMs(record, channel);
    const intervals = present(sequence);
    const beats = beatsOf(record, channel);
    if (intervals.length === 0) return NO_GOOD_BEATS;
    for (const note of cautionsAbout(beats, sequence)) extras.note(note);
    const timed = sequence.flatMap((ms, beat) => (ms === null ? [] : { time: timeOf(beats[beat]), ms }));
    return {
      intervals,
      pairs: neighbourPairs(sequence),
      entropy: intervals.length >= LEAST_FOR_ENTROPY ? entropies(sequence) : undefined,
      lf: intervalPower(timed, LOW_BAND),
      hf: intervalPower(timed, HIGH_BAND),
    };
  },
});

/**
 * Adds the variability of the good intervals of a record with beats. Times are in ms.
 * @example measureVariability(detectPeaks(record)).features.pulse_rmssd_ms
 */
export const measureVariability = (record: Signal): Signal =>
  measureFeatures(record, { name: "variability" });
