import { toSamples } from "../core/signal/arrays";
import { LONGEST_INTERVAL, SHORTEST_INTERVAL } from "./physiology";
import type { Upstroke } from "./upstrokes";

/** Lags are counted in bins this far apart on a log scale: 5%. */
const BIN = 0.05;
/** They are counted for each segment, and pooled with this many segments to either side. */
const SEGMENT_SECONDS = 2;
const POOLED = 8;
/** A rise of less strength is not counted. */
const LEAST_COUNTED = 0.2;
/** How much intervals vary around their period, as a share of it. */
const INTERVAL_SPREAD = 0.16;
/** A lag that does not recur at twice its length keeps this share of its count. */
const LONE_LAG_SHARE = 0.4;
/** Otherwise it keeps up to this share of the count at twice its length. */
const RECURRENCE = 0.83;

const BINS = Math.ceil(Math.log(LONGEST_INTERVAL / SHORTEST_INTERVAL) / BIN) + 1;
const BINS_AN_OCTAVE = Math.round(Math.LN2 / BIN);
const KERNEL = Float64Array.from({ length: Math.ceil((2 * INTERVAL_SPREAD) / BIN) }, (_, bins) =>
  Math.exp(-0.5 * ((bins * BIN) / INTERVAL_SPREAD) ** 2),
);
/** Multiples of the period recur as often as the period does, so a lag's count is divided by the lag. */
const PRIOR = Float64Array.from({ length: BINS }, (_, bin) => Math.exp(-bin * BIN));

function countLags(upstrokes: readonly Upstroke[], segments: number): Float64Array {
  const lags = new Float64Array(segments * BINS);
  const strong = upstrokes.filter(({ strength }) => strength > LEAST_COUNTED);
  for (let i = 0; i < strong.length; i++) {
    for (let j = i + 1; j < strong.length; j++) {
      const lag = strong[j].time - strong[i].time;
      if (lag > LONGEST_INTERVAL) break;
      if (lag < SHORTEST_INTERVAL) continue;
      const segment = Math.floor((strong[i].time + lag / 2) / SEGMENT_SECONDS);
      // The weaker of the two decides, so that the lag from a beat to its second wave counts for little.
      const weaker = Math.min(strong[i].strength, strong[j].strength);
      lags[segment * BINS + Math.round(Math.log(lag / SHORTEST_INTERVAL) / BIN)] += weaker * weaker;
    }
  }
  return lags;
}

function likeliestPeriod(counts: Float64Array, smooth: Float64Array): number {
  for (let bin = 0; bin < BINS; bin++) {
    let total = counts[bin];
    for (let k = 1; k < KERNEL.length; k++)
      total += KERNEL[k] * ((bin >= k ? counts[bin - k] : 0) + (bin + k < BINS ? counts[bin + k] : 0));
    smooth[bin] = total;
  }
  let best = BINS >> 1,
    most = 0;
  for (let bin = 0; bin < BINS; bin++) {
    // The lag to a second wave is common too, but unlike a period it does not recur at twice the length.
    const twice = bin + BINS_AN_OCTAVE < BINS ? RECURRENCE * smooth[bin + BINS_AN_OCTAVE] : Infinity;
    const support = PRIOR[bin] * Math.max(LONE_LAG_SHARE * smooth[bin], Math.min(smooth[bin], twice));
    if (support > most) [best, most] = [bin, support];
  }
  return SHORTEST_INTERVAL * Math.exp(best * BIN);
}

/** A first guess of the period at each upstroke, from the lags between the strong ones around it. */
export function roughPeriods(upstrokes: readonly Upstroke[]): Float64Array {
  const segments = Math.floor((upstrokes.at(-1)?.time ?? 0) / SEGMENT_SECONDS) + 1;
  const lags = countLags(upstrokes, segments);
  const [pooled, smooth, periods] = [
    new Float64Array(BINS),
    new Float64Array(BINS),
    new Float64Array(segments),
  ];
  for (let segment = -POOLED; segment < segments; segment++) {
    const entering = segment + POOLED,
      leaving = segment - POOLED - 1;
    if (entering < segments) for (let bin = 0; bin < BINS; bin++) pooled[bin] += lags[entering * BINS + bin];
    if (leaving >= 0) for (let bin = 0; bin < BINS; bin++) pooled[bin] -= lags[leaving * BINS + bin];
    if (segment >= 0) periods[segment] = likeliestPeriod(pooled, smooth);
  }
  return toSamples(upstrokes.map(({ time }) => periods[Math.floor(time / SEGMENT_SECONDS)]));
}
