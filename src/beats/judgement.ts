// The one judgement of whether there is a pulse. The evidence is averaged over a run of beats, since a few
// swings of noise can look alike by chance, and is then weighed into odds.
import { clamp, median } from "../core/maths/descriptive";
import type { Evidence } from "./evidence";

/** For each beat, 1 for yes and 0 for no. */
export interface Verdicts {
  /** Whether its time can be trusted. */
  good: Uint8Array;
  /** Whether it is too rough for its shape to be measured, though its time may be sound. */
  noisy: Uint8Array;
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

/** The mean of the `length` values from each one on, as far as there are so many. */
function runMeans(values: Float64Array, length: number): Float64Array {
  const totals = new Float64Array(values.length + 1);
  for (let i = 0; i < values.length; i++) totals[i + 1] = totals[i] + values[i];
  return totals.subarray(length).map((total, from) => (total - totals[from]) / length);
}

/** The log odds that the run of `length` beats from each one on is a pulse. */
function runLogOdds(evidence: Evidence, length: number, maybeAbrupt: boolean): Float64Array {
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
  // Capped, so that one spike does not condemn its run.
  const runAbruptness = runMeans(
    abruptness.map((own) => Math.min(own, 2 * allowed)),
    length,
  );
  return runMeans(weighed, length).map(
    (support, run) => BASE_LOG_ODDS + support - ABRUPTNESS_WEIGHT * Math.max(0, runAbruptness[run] - allowed),
  );
}

/** The better of the runs that end and begin with each beat, so that damage casts no doubt on the beats beside it. */
const bestRuns = (logOdds: Float64Array, length: number): Int32Array =>
  new Int32Array(logOdds.length + length - 1).map((_, beat) => {
    const ending = Math.max(0, beat + 1 - length);
    const beginning = Math.min(beat, logOdds.length - 1);
    return logOdds[ending] > logOdds[beginning] ? ending : beginning;
  });

const isByJolt = (size: Float64Array, beat: number): boolean =>
  size[Math.max(0, beat - 1)] > LARGEST_SIZE ||
  size[beat] > LARGEST_SIZE ||
  size[Math.min(size.length - 1, beat + 1)] > LARGEST_SIZE;

/** `maybeAbrupt` says that the signal is a derivative, or clipped. */
export function judgeBeats(evidence: Evidence, maybeAbrupt: boolean): Verdicts {
  const { likeness, size, period } = evidence;
  const verdicts = new Uint8Array(likeness.length);
  if (likeness.length === 0) return { good: verdicts, noisy: verdicts };
  const length = Math.min(
    Math.max(LEAST_RUN_BEATS, Math.round(RUN_SECONDS / median(period))),
    likeness.length,
  );
  const logOdds = runLogOdds(evidence, length, maybeAbrupt);
  const runLikeness = runMeans(likeness, length);
  // Among a few beats there are no better neighbours to choose from, so they score lower for the same noise.
  const leastClean = length < FEW_BEATS ? SHAPE_LIKENESS : SHAPE_RUN_LIKENESS;
  const cleanShare = runMeans(
    likeness.map((own) => Number(own >= leastClean)),
    length,
  );
  const runs = bestRuns(logOdds, length);
  return {
    good: verdicts.map((_, beat) =>
      Number(
        logOdds[runs[beat]] > 0 &&
          likeness[beat] >= LEAST_SHARE_OF_LIKENESS * runLikeness[runs[beat]] &&
          !isByJolt(size, beat),
      ),
    ),
    noisy: verdicts.map((_, beat) =>
      Number(cleanShare[runs[beat]] < 1 / 2 || likeness[beat] < SHAPE_LIKENESS),
    ),
  };
}
