// Chooses which upstrokes are beats. Strength decides; timing only tips the doubtful ones, and counts for
// less the more irregular the rhythm is. Nothing is ever placed where the signal does not rise.
// A beat of full strength earns 1, and every cost is on that scale.
import { SortedWindow } from "../core/maths/sorted-window";
import { withEarlyBeats } from "./early-beats";
import { roughPeriods } from "./periods";
import { EJECTION_SECONDS, SHORTEST_INTERVAL } from "./physiology";
import type { Upstrokes } from "./upstrokes";

/** What a beat must earn, and the most that a long or a short interval can cost. */
interface Costs {
  beat: number;
  long: number;
  short: number;
}

/** While the period is a guess, a beat must stand on its strength. */
const FIRST_COSTS: Costs = { beat: 0.4, long: 0.3, short: 2.7 };
/** The weight of an interval's squared log ratio to that guess. */
const FIRST_TIMING_WEIGHT = 0.8;
/** Once the rhythm is known, any rise at the right time will do. */
const LATER_COSTS: Costs = { beat: 0, long: 1.1, short: 2 };
const LATER_PASSES = 2;
/** The cost of an interval that is off by the rhythm's own spread, which is its interquartile range on a log scale. */
const SPREAD_COST = 0.07;
const LEAST_SPREAD = 0.13;
/** The rhythm is learned anew at every few beats, from this many intervals to either side. */
const RELEARN_BEATS = 4;
const INTERVALS_AROUND = 24;
/** A beat earns its strength to this power, since one of half the strength is more than half as likely. */
const STRENGTH_POWER = 0.8;
/** For each unit by which a rise is weaker than one within the time of ejection before it. */
const SECOND_WAVE_COST = 0.5;
/** After this many periods without a beat, the sequence starts afresh. */
const BREAK_PERIODS = 2.5;

function timingCost(interval: number, period: number, weight: number, { long, short }: Costs): number {
  const departure = Math.log(interval / period);
  return Math.min(departure > 0 ? long : short, weight * departure * departure);
}

/**
 * By dynamic programming, writes into `previous` the beat before each upstroke in the sequence that earns most up
 * to it, less its costs. It gives the last beat of the best one.
 */
function linkBeats(
  times: Float64Array,
  strengths: Float64Array,
  rewards: Float64Array,
  periods: Float64Array,
  weights: Float64Array,
  costs: Costs,
  seconds: number,
  previous: Int32Array,
): number {
  const totals = new Float64Array(times.length);
  let oldest = 0;
  let bestBeforeBreak = -1;
  let last = -1;
  let best = -Infinity;
  for (let i = 0; i < times.length; i++) {
    const time = times[i];
    const period = periods[i];
    for (; time - times[oldest] > BREAK_PERIODS * period; oldest++)
      if (totals[oldest] > (bestBeforeBreak < 0 ? 0 : totals[bestBeforeBreak])) bestBeforeBreak = oldest;
    let total = 0;
    if (bestBeforeBreak >= 0) total = totals[bestBeforeBreak] - costs.long;
    else if (time > period) total = -timingCost(time, period, weights[i], costs);
    previous[i] = bestBeforeBreak;
    for (let j = oldest; j < i && time - times[j] >= SHORTEST_INTERVAL; j++) {
      if (totals[j] <= total) continue;
      const interval = time - times[j];
      let cost = timingCost(interval, period, weights[i], costs);
      if (interval < EJECTION_SECONDS) cost += SECOND_WAVE_COST * Math.max(0, strengths[j] - strengths[i]);
      if (totals[j] - cost <= total) continue;
      total = totals[j] - cost;
      previous[i] = j;
    }
    totals[i] = total + rewards[i] - costs.beat;
    if (totals[i] <= best) continue;
    const rest = seconds - time;
    const ending = totals[i] - (rest > period ? timingCost(rest, period, weights[i], costs) : 0);
    if (ending <= best) continue;
    last = i;
    best = ending;
  }
  return last;
}

function chainEndingAt(last: number, previous: Int32Array): number[] {
  const backwards: number[] = [];
  for (let i = last; i >= 0; i = previous[i]) backwards.push(i);
  return backwards;
}

function logIntervals(times: Float64Array, chosen: readonly number[]): Float64Array {
  const logs = new Float64Array(Math.max(0, chosen.length - 1));
  for (let beat = 0; beat < logs.length; beat++)
    logs[beat] = Math.log(times[chosen[beat + 1]] - times[chosen[beat]]);
  return logs;
}

/** Sets the periods and weights by the median and spread of the intervals around each upstroke, from a choice of beats. */
function learnRhythm(
  times: Float64Array,
  chosen: readonly number[],
  periods: Float64Array,
  weights: Float64Array,
): void {
  const logs = logIntervals(times, chosen);
  const around = new SortedWindow(logs);
  let next = 0;
  for (let beat = 0; beat < logs.length; beat += RELEARN_BEATS) {
    const middle = beat + RELEARN_BEATS / 2;
    around.moveTo(middle - INTERVALS_AROUND, middle + INTERVALS_AROUND + 1);
    const period = Math.exp(around.atShare(1 / 2));
    const spread = around.atShare(3 / 4) - around.atShare(1 / 4);
    const end = beat + RELEARN_BEATS < logs.length ? chosen[beat + RELEARN_BEATS] + 1 : times.length;
    for (; next < end; next++) {
      periods[next] = period;
      weights[next] = SPREAD_COST / (LEAST_SPREAD * LEAST_SPREAD + spread * spread);
    }
  }
}

/** The times of the upstrokes that are beats, in a signal that lasts `seconds`. */
export function chooseBeats(upstrokes: Upstrokes, seconds: number): number[] {
  const { times, strengths } = upstrokes;
  const rewards = strengths.map((strength) => strength ** STRENGTH_POWER);
  // At each upstroke: the expected interval in seconds, and the weight of a departure from it.
  const periods = roughPeriods(upstrokes);
  const weights = new Float64Array(times.length).fill(FIRST_TIMING_WEIGHT);
  const previous = new Int32Array(times.length);
  const bestSequence = (costs: Costs): number[] =>
    chainEndingAt(
      linkBeats(times, strengths, rewards, periods, weights, costs, seconds, previous),
      previous,
    ).reverse();
  let chosen = bestSequence(FIRST_COSTS);
  if (chosen.length >= RELEARN_BEATS) {
    for (let pass = 0; pass < LATER_PASSES; pass++) {
      learnRhythm(times, chosen, periods, weights);
      chosen = bestSequence(LATER_COSTS);
    }
    chosen = withEarlyBeats(upstrokes, chosen);
  }
  return chosen.map((index) => times[index]);
}
