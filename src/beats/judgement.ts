// The one judgement of whether there is a pulse. The evidence is averaged over a run of beats, since a few
// swings of noise can look alike by chance, and is then weighed into odds.
import { clamp, median } from "../core/maths/descriptive";
import type { Evidence } from "./evidence";

export interface Verdict {
  /** Whether its time can be trusted. */
  good: boolean;
  /** Whether it is too rough for its shape to be measured, though its time may be sound. */
  noisy: boolean;
}

/** A run lasts about this long, and has at least this many beats if there are so many. */
const RUN_SECONDS = 10;
const LEAST_RUN_BEATS = 9;

// The weights of the log odds of a pulse. They were fitted to wrist recordings and simulated noise, and rounded.
const BASE_LOG_ODDS = -18.3;
/** For each e-fold by which the beats' mismatch is smaller, up to a likeness that shows no more. */
const LIKENESS_WEIGHT = 2.5;
const MOST_LIKENESS = 0.98;
const PERIODICITY_WEIGHT = 12;
/** Only up to a pulse's usual skewness, since a click has far more. */
const ASYMMETRY_WEIGHT = 1.5;
const MOST_ASYMMETRY = 1;
/** For each e-fold, up to a ratio at which noise no longer matters. */
const SIGNAL_TO_NOISE_WEIGHT = 2.5;
const MOST_SIGNAL_TO_NOISE = 50;
/** Steps, clicks and an ECG have all the other evidence, so abruptness beyond a pulse's must outweigh it. */
const ABRUPTNESS_WEIGHT = 600;
const PULSE_ABRUPTNESS = 0.1;
/** For a derivative, and for a pulse whose top is clipped. */
const SHARP_PULSE_ABRUPTNESS = 0.2;

/** In a pulse, a beat is good with this share of its run's likeness, unless it or a neighbour is this many times the usual size. */
const LEAST_SHARE_OF_LIKENESS = 0.78;
const LARGEST_SIZE = 2;
/** The likeness that half of a run, and a beat itself, need for the shape to be measured. */
const SHAPE_RUN_LIKENESS = 0.96;
const SHAPE_LIKENESS = 0.8;
const FEW_BEATS = 5;

/** Gives the mean of the `length` values from any one on. */
function runMeans(values: Float64Array, length: number): (from: number) => number {
  const totals = new Float64Array(values.length + 1);
  for (let i = 0; i < values.length; i++) totals[i + 1] = totals[i] + values[i];
  return (from) => (totals[from + length] - totals[from]) / length;
}

/** The log odds that the run of `length` beats from any one on is a pulse. */
function runLogOdds(evidence: Evidence, length: number, maybeAbrupt: boolean): (from: number) => number {
  const { likeness, periodicity, asymmetry, signalToNoise, abruptness } = evidence;
  const weighed = likeness.map(
    (own, beat) =>
      -LIKENESS_WEIGHT * Math.log(1 - Math.min(MOST_LIKENESS, own)) +
      PERIODICITY_WEIGHT * periodicity[beat] +
      ASYMMETRY_WEIGHT * clamp(asymmetry[beat], -MOST_ASYMMETRY, MOST_ASYMMETRY) +
      SIGNAL_TO_NOISE_WEIGHT *
        Math.log(clamp(signalToNoise[beat], 1 / MOST_SIGNAL_TO_NOISE, MOST_SIGNAL_TO_NOISE)),
  );
  const allowed = maybeAbrupt ? SHARP_PULSE_ABRUPTNESS : PULSE_ABRUPTNESS;
  const supportFrom = runMeans(weighed, length);
  // Capped, so that one spike does not condemn its run.
  const abruptnessFrom = runMeans(
    abruptness.map((own) => Math.min(own, 2 * allowed)),
    length,
  );
  return (from) =>
    BASE_LOG_ODDS + supportFrom(from) - ABRUPTNESS_WEIGHT * Math.max(0, abruptnessFrom(from) - allowed);
}

/** A verdict for each beat. `maybeAbrupt` says that the signal is a derivative, or clipped. */
export function judgeBeats(evidence: Evidence, maybeAbrupt: boolean): Verdict[] {
  const { likeness, size, period } = evidence;
  if (likeness.length === 0) return [];
  const length = Math.min(
    Math.max(LEAST_RUN_BEATS, Math.round(RUN_SECONDS / median(period))),
    likeness.length,
  );
  const logOddsFrom = runLogOdds(evidence, length, maybeAbrupt);
  const likenessFrom = runMeans(likeness, length);
  // Among a few beats there are no better neighbours to choose from, so they score lower for the same noise.
  const leastClean = length < FEW_BEATS ? SHAPE_LIKENESS : SHAPE_RUN_LIKENESS;
  const cleanShareFrom = runMeans(
    likeness.map((own) => Number(own >= leastClean)),
    length,
  );
  const startOf = (first: number): number => clamp(first, 0, likeness.length - length);
  return Array.from(likeness, (own, beat) => {
    // The better of the runs that end and begin with the beat, so that damage casts no doubt on the beats beside it.
    const [ending, beginning] = [startOf(beat + 1 - length), startOf(beat)];
    const run = logOddsFrom(ending) > logOddsFrom(beginning) ? ending : beginning;
    const isByJolt =
      size[beat - 1] > LARGEST_SIZE || size[beat] > LARGEST_SIZE || size[beat + 1] > LARGEST_SIZE;
    return {
      good: logOddsFrom(run) > 0 && own >= LEAST_SHARE_OF_LIKENESS * likenessFrom(run) && !isByJolt,
      noisy: cleanShareFrom(run) < 1 / 2 || own < SHAPE_LIKENESS,
    };
  });
}
