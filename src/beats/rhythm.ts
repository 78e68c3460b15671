// Chooses which upstrokes are beats. Strength decides; timing only tips the doubtful ones, and counts for
// less the more irregular the rhythm is. Nothing is ever placed where the signal does not rise.
import { toSamples } from "../signal/arrays";
import { roughPeriods } from "./periods";
import type { Upstroke } from "./upstrokes";

export const SHORTEST_INTERVAL = 0.22;
/** A dicrotic wave rises within this time of its beat's upstroke. */
const SECOND_WAVE_SECONDS = 0.41;
const SECOND_WAVE_COST = 0.47;

/** What a beat must earn, and the most that a long or a short interval can cost. */
interface Costs {
  beat: number;
  long: number;
  short: number;
}
const FIRST_PASS: Costs = { beat: 0.34, long: 0.3, short: 2.7 };
const LATER_PASSES: Costs = { beat: 0.1, long: 1.1, short: 2 };
const FIRST_FIRMNESS = 1.2;
const INTERVALS_AROUND = 16;
const CLEAR_STRENGTH = 0.65;

/** At each upstroke: the expected interval, and how much a departure from it costs. */
interface Expectation {
  periods: Float64Array;
  firmness: Float64Array;
}

/** A rise soon after a much stronger one is probably that one's second wave. */
function merits(upstrokes: readonly Upstroke[]): Float64Array {
  return toSamples(
    upstrokes.map(({ time, strength }, i) => {
      let shadow = 0;
      for (let j = i - 1; j >= 0 && time - upstrokes[j].time < SECOND_WAVE_SECONDS; j--)
        shadow = Math.max(shadow, upstrokes[j].strength - 2 * strength);
      return strength ** 0.7 - 0.4 * shadow;
    }),
  );
}

/** The indices of the sequence with the most merit for its cost, by dynamic programming. */
function bestSequence(
  upstrokes: readonly Upstroke[],
  merit: Float64Array,
  { periods, firmness }: Expectation,
  costs: Costs,
  seconds: number,
): number[] {
  const totals = new Float64Array(upstrokes.length),
    previous = new Int32Array(upstrokes.length);
  const costOf = (interval: number, i: number): number => {
    const departure = Math.log(interval / periods[i]);
    return Math.min(departure > 0 ? costs.long : costs.short, firmness[i] * departure * departure);
  };
  let oldest = 0,
    distant = -1,
    last = -1,
    best = -Infinity;
  for (let i = 0; i < upstrokes.length; i++) {
    const { time, strength } = upstrokes[i];
    for (; time - upstrokes[oldest].time > 2.5 * periods[i]; oldest++)
      if (totals[oldest] > (distant < 0 ? 0 : totals[distant])) distant = oldest;
    let total = distant >= 0 ? totals[distant] - costs.long : time > periods[i] ? -costOf(time, i) : 0;
    previous[i] = distant;
    for (let j = oldest; j < i && time - upstrokes[j].time >= SHORTEST_INTERVAL; j++) {
      if (totals[j] <= total) continue;
      const interval = time - upstrokes[j].time,
        weaker = Math.min(strength, upstrokes[j].strength);
      // Two strong rises close together are an early beat, not a reason to drop one.
      let cost = costOf(interval, i) * (interval < periods[i] ? 1 - 0.65 * weaker * weaker * weaker : 1);
      if (interval < SECOND_WAVE_SECONDS) cost += SECOND_WAVE_COST * (upstrokes[j].strength - weaker);
      if (totals[j] - cost <= total) continue;
      total = totals[j] - cost;
      previous[i] = j;
    }
    totals[i] = total + merit[i] - costs.beat;
    const ending = totals[i] - (seconds - time > periods[i] ? costOf(seconds - time, i) : 0);
    if (ending > best) [last, best] = [i, ending];
  }
  const chosen: number[] = [];
  for (let i = last; i >= 0; i = previous[i]) chosen.push(i);
  return chosen.reverse();
}

/** The median and spread of the intervals around each upstroke, from a first choice of beats. */
function learnRhythm(
  upstrokes: readonly Upstroke[],
  chosen: readonly number[],
  { periods, firmness }: Expectation,
): void {
  const logs = toSamples(
    chosen.slice(1).map((index, beat) => Math.log(upstrokes[index].time - upstrokes[chosen[beat]].time)),
  );
  for (let beat = 0; beat < logs.length; beat += 4) {
    const around = logs.slice(Math.max(0, beat + 2 - INTERVALS_AROUND), beat + 3 + INTERVALS_AROUND).sort();
    const spread = around[Math.floor(0.75 * around.length)] - around[Math.floor(0.25 * around.length)];
    const [from, to] = [
      beat ? chosen[beat] + 1 : 0,
      beat + 4 < logs.length ? chosen[beat + 4] + 1 : upstrokes.length,
    ];
    periods.fill(Math.exp(around[around.length >> 1]), from, to);
    firmness.fill(0.047 / (0.01 + spread * spread), from, to);
  }
}

/** A premature beat that timing left out: a clear rise, too late for a second wave, in a clean stretch. */
function prematureBeat(upstrokes: readonly Upstroke[], from: number, to: number): Upstroke | undefined {
  const [before, after] = [upstrokes[from], upstrokes[to]];
  if (to - from < 2 || Math.min(before.strength, after.strength) < CLEAR_STRENGTH) return undefined;
  const between = upstrokes
    .slice(from + 1, to)
    .filter(
      ({ time, strength }) => time - before.time > SECOND_WAVE_SECONDS || strength > before.strength / 2,
    );
  const [best, rival] = between.sort((a, b) => b.strength - a.strength);
  const inTime =
    best && best.time - before.time > SECOND_WAVE_SECONDS && after.time - best.time > SECOND_WAVE_SECONDS;
  return inTime && best.strength > 0.28 && (rival?.strength ?? 0) < best.strength / 2 ? best : undefined;
}

/** Timing may prefer the second wave of an early beat to the beat itself. */
function ownBeat(upstrokes: readonly Upstroke[], previous: number, index: number): number {
  const { time, strength } = upstrokes[index];
  for (let i = index - 1; i > previous && time - upstrokes[i].time < SECOND_WAVE_SECONDS; i--) {
    const isBeat =
      upstrokes[i].strength > Math.max(0.45, 2.2 * strength) &&
      upstrokes[i].time - upstrokes[previous].time > SECOND_WAVE_SECONDS;
    if (isBeat && upstrokes[previous].strength > CLEAR_STRENGTH) return i;
  }
  return index;
}

export function chooseBeats(upstrokes: readonly Upstroke[], seconds: number): Upstroke[] {
  const merit = merits(upstrokes);
  const expectation = {
    periods: roughPeriods(upstrokes),
    firmness: new Float64Array(upstrokes.length).fill(FIRST_FIRMNESS),
  };
  let chosen = bestSequence(upstrokes, merit, expectation, FIRST_PASS, seconds);
  if (chosen.length < 4) return chosen.map((index) => upstrokes[index]);
  for (let pass = 0; pass < 2; pass++) {
    learnRhythm(upstrokes, chosen, expectation);
    chosen = bestSequence(upstrokes, merit, expectation, LATER_PASSES, seconds);
  }
  chosen = chosen.map((index, beat, all) => (beat ? ownBeat(upstrokes, all[beat - 1], index) : index));
  const beats: Upstroke[] = [];
  chosen.forEach((index, beat) => {
    const premature = beat > 0 && prematureBeat(upstrokes, chosen[beat - 1], index);
    if (premature) beats.push(premature);
    beats.push(upstrokes[index]);
  });
  return beats;
}
