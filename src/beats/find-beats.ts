import { overlaps } from "../signal/signal";
import type { Beat, Span } from "../signal/types";
import { quantile } from "../stats/descriptive";
import { editMarks } from "./edit-marks";
import { isImpostor } from "./impostors";
import { likeness } from "./likeness";
import { METHODS } from "./methods";
import { type Orientation, orientationOf, type OrientationOptions, skewsOf } from "./orientation";
import { LONGEST_INTERVAL } from "./periods";
import { inGoodRuns } from "./runs";
import { makeTrace, type Trace } from "./trace";

export interface BeatOptions extends OrientationOptions {
  method?: keyof typeof METHODS;
  /** In samples, for Kadarmandalgi's rule. */
  spacing?: number;
}

/** One channel's samples, on the stream's clock. */
export interface Stretch {
  samples: Float64Array;
  rate: number;
  start?: number;
  gaps?: readonly Span[];
  /** The times at which a person removed a beat, and added one. */
  remove?: readonly number[];
  add?: readonly number[];
}

/** Anything lower beside the usual beat is a filter ringing in a flat span. */
const LEAST_HEIGHT = 0.002;
const PAIR_SECONDS = 0.3;

const negated = (x: Float64Array): Float64Array => {
  const result = new Float64Array(x.length);
  for (let i = 0; i < x.length; i++) result[i] = 0 - x[i];
  return result;
};

/** The beats of a channel whose orientation is known. */
export function orientedBeats(
  { samples: given, rate, start = 0, gaps = [], remove = [], add = [] }: Stretch,
  seen: Trace,
  { sign, isDerivative }: Orientation,
  options: BeatOptions,
): Beat[] {
  const samples = sign > 0 ? given : negated(given);
  const trace = sign > 0 ? seen : { rate: seen.rate, level: negated(seen.level), slope: negated(seen.slope) };
  const timeAt = (position: number): number => start + position / trace.rate;
  const found = METHODS[options.method ?? "upstroke"]({
    samples,
    rate,
    trace,
    isDerivative,
    spacing: options.spacing ?? 70,
  });
  const heights = found.map(({ onset, peak }) =>
    Math.abs(trace.level[Math.round(peak)] - trace.level[Math.round(onset ?? 0)]),
  );
  const floor = LEAST_HEIGHT * quantile(heights, 0.75);
  const detected = found.filter(
    ({ peak }, beat) => heights[beat] > floor && !overlaps(gaps, timeAt(peak), timeAt(peak)),
  );
  const positionsOf = (times: readonly number[]): number[] =>
    times
      .filter(
        (time) => time >= start && time <= timeAt(trace.level.length - 1) && !overlaps(gaps, time, time),
      )
      .map((time) => (time - start) * trace.rate);
  // Corrections come before scoring, so that a false beat no longer casts doubt on its neighbours.
  const { marks, added } = editMarks(trace, detected, { remove: positionsOf(remove), add: positionsOf(add) });
  const scores = likeness(trace, marks).map((score, beat) =>
    isImpostor(samples, rate, trace, marks, beat) ? 0 : score,
  );
  const inRun = inGoodRuns(isDerivative ? trace.level : trace.slope, marks, scores);
  return marks.map(({ onset, peak }, beat) => {
    const nearest = Math.min(
      peak - (marks[beat - 1]?.peak ?? -Infinity),
      (marks[beat + 1]?.peak ?? Infinity) - peak,
    );
    const whole = !overlaps(gaps, timeAt(onset ?? 0), timeAt(peak) + PAIR_SECONDS);
    const good = inRun[beat] && whole && nearest <= LONGEST_INTERVAL * trace.rate;
    const found = {
      onset: onset === null ? null : timeAt(onset),
      peak: timeAt(peak),
      good,
      score: scores[beat],
    };
    return added.has(marks[beat]) ? { ...found, good: true, added: true } : found;
  });
}

/** Every beat of one channel, the doubtful ones with `good: false`. */
export function findBeats(
  stretch: Stretch,
  options: BeatOptions = {},
): { beats: Beat[]; orientation: Orientation } {
  const trace = makeTrace(stretch.samples, stretch.rate);
  const orientation = orientationOf(skewsOf(trace), options);
  return { beats: orientedBeats(stretch, trace, orientation, options), orientation };
}
