// Chooses which upstrokes are beats. Strength decides; timing only tips the doubtful ones, and counts for
// less the more irregular the rhythm is. Nothing is ever placed where the signal does not rise.
// A beat of full strength earns 1, and every cost is on that scale.
import { toSamples } from "../core/signal/arrays";
import { withEarlyBeats } from "./early-beats";
import { roughPeriods } from "./periods";
import { EJECTION_SECONDS, SHORTEST_INTERVAL } from "./physiology";
import type { Upstroke } from "./upstrokes";

/** What a beat must earn, and the most that a long or a short interval can cost. */
interface Costs {
  beat: number;
  long: number;
  short: number;
}

/** While the period is a guess, a beat must stand on its strength. */
const FIRST_BEAT_COST = 0.4;
const FIRST_LONG_COST = 0.3;
const FIRST_SHORT_COST = 2.7;
/** The weight of an interval's squared log ratio to that guess. */
const FIRST_TIMING_WEIGHT = 0.8;
/** Once the rhythm is known, any rise at the right time will do. */
const LATER_LONG_COST = 1.1;
const LATER_SHORT_COST = 2;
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

/** At each upstroke: the expected interval in seconds, and the weight of a departure from it. */
interface Expectation {
  periods: Float64Array;
  weights: Float64Array;
}

/** The indices of the sequence that earns most, less its costs, by dynamic programming. */
function bestSequence(
  upstrokes: readonly Upstroke[],
  rewards: Float64Array,
  { periods, weights }: Expectation,
  costs: Costs,
  seconds: number,
): number[] {
  const totals = new Float64Array(upstrokes.length);
  const previous = new Int32Array(upstrokes.length);
  const timingCost = (interval: number, i: number): number => {
    const departure = Math.log(interval / periods[i]);
    return Math.min(departure > 0 ? costs.long : costs.short, weights[i] * departure * departure);
  };
  let oldest = 0;
  let bestBeforeBreak = -1;
  let last = -1;
  let best = -Infinity;
  for (let i = 0; i < upstrokes.length; i++) {
    const { time, strength } = upstrokes[i];
    for (; time - upstrokes[oldest].time > BREAK_PERIODS * periods[i]; oldest++)
      if (totals[oldest] > (bestBeforeBreak < 0 ? 0 : totals[bestBeforeBreak])) bestBeforeBreak = oldest;
    let total = time > periods[i] ? -timingCost(time, i) : 0;
    if (bestBeforeBreak >= 0) total = totals[bestBeforeBreak] - costs.long;
    previous[i] = bestBeforeBreak;
    for (let j = oldest; j < i && time - upstrokes[j].time >= SHORTEST_INTERVAL; j++) {
      if (totals[j] <= total) continue;
      const interval = time - upstrokes[j].time;
      let cost = timingCost(interval, i);
      if (interval < EJECTION_SECONDS)
        cost += SECOND_WAVE_COST * Math.max(0, upstrokes[j].strength - strength);
      if (totals[j] - cost <= total) continue;
      total = totals[j] - cost;
      previous[i] = j;
    }
    totals[i] = total + rewards[i] - costs.beat;
    const ending = totals[i] - (seconds - time > periods[i] ? timingCost(seconds - time, i) : 0);
    if (ending > best) [last, best] = [i, ending];
  }
  const chosen: number[] = [];
  for (let i = last; i >= 0; i = previous[i]) chosen.push(i);
  return chosen.reverse();
}

/** Sets the expectation to the median and spread of the intervals around each upstroke, from a choice of beats. */
function learnRhythm(
  upstrokes: readonly Upstroke[],
  chosen: readonly number[],
  { periods, weights }: Expectation,
): void {
  const logs = toSamples(
    chosen.slice(1).map((index, beat) => Math.log(upstrokes[index].time - upstrokes[chosen[beat]].time)),
  );
  for (let beat = 0; beat < logs.length; beat += RELEARN_BEATS) {
    const middle = beat + RELEARN_BEATS / 2;
    const around = logs.slice(Math.max(0, middle - INTERVALS_AROUND), middle + INTERVALS_AROUND + 1).sort();
    const quartile = (which: number): number => around[Math.floor((which * around.length) / 4)];
    const from = beat ? chosen[beat] + 1 : 0;
    const to = beat + RELEARN_BEATS < logs.length ? chosen[beat + RELEARN_BEATS] + 1 : upstrokes.length;
    periods.fill(Math.exp(quartile(2)), from, to);
    weights.fill(SPREAD_COST / (LEAST_SPREAD ** 2 + (quartile(3) - quartile(1)) ** 2), from, to);
  }
}

/** The upstrokes that are beats, in a signal that lasts `seconds`. */
export function chooseBeats(upstrokes: readonly Upstroke[], seconds: number): Upstroke[] {
  const rewards = toSamples(upstrokes.map(({ strength }) => strength ** STRENGTH_POWER));
  const expectation = {
    periods: roughPeriods(upstrokes),
    weights: new Float64Array(upstrokes.length).fill(FIRST_TIMING_WEIGHT),
  };
  const first = { beat: FIRST_BEAT_COST, long: FIRST_LONG_COST, short: FIRST_SHORT_COST };
  const later = { beat: 0, long: LATER_LONG_COST, short: LATER_SHORT_COST };
  let chosen = bestSequence(upstrokes, rewards, expectation, first, seconds);
  if (chosen.length < RELEARN_BEATS) return chosen.map((index) => upstrokes[index]);
  for (let pass = 0; pass < LATER_PASSES; pass++) {
    learnRhythm(upstrokes, chosen, expectation);
    chosen = bestSequence(upstrokes, rewards, expectation, later, seconds);
  }
  return withEarlyBeats(upstrokes, chosen);
}
