import { toSamples } from "../signal/arrays";
import type { Upstroke } from "./upstrokes";

export const LONGEST_INTERVAL = 2.4;
const SHORTEST_LAG = 0.24;
/** Lags are counted in bins 5% apart, for each 2 s of signal; five segments to either side are pooled. */
const BIN = 0.05,
  SEGMENT_SECONDS = 2,
  POOLED = 5;
const BINS = Math.ceil(Math.log(LONGEST_INTERVAL / SHORTEST_LAG) / BIN) + 1;
const BINS_AN_OCTAVE = Math.round(Math.LN2 / BIN);
const KERNEL = Float64Array.from({ length: 7 }, (_, bins) => Math.exp(-0.5 * ((bins * BIN) / 0.16) ** 2));
/** Multiples of the period recur as often as the period does, so the shorter lag is favoured. */
const PRIOR = Float64Array.from({ length: BINS }, (_, bin) => Math.exp(-0.88 * bin * BIN));

function countLags(upstrokes: readonly Upstroke[], segments: number): Float64Array {
  const lags = new Float64Array(segments * BINS);
  const strong = upstrokes.filter(({ strength }) => strength > 0.2);
  for (let i = 0; i < strong.length; i++) {
    for (let j = i + 1; j < strong.length; j++) {
      const lag = strong[j].time - strong[i].time;
      if (lag > LONGEST_INTERVAL) break;
      if (lag < SHORTEST_LAG) continue;
      const segment = Math.floor((strong[i].time + lag / 2) / SEGMENT_SECONDS);
      lags[segment * BINS + Math.round(Math.log(lag / SHORTEST_LAG) / BIN)] +=
        strong[i].strength * strong[j].strength;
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
    const twice = bin + BINS_AN_OCTAVE < BINS ? 0.83 * smooth[bin + BINS_AN_OCTAVE] : Infinity;
    const support = PRIOR[bin] * Math.max(0.4 * smooth[bin], Math.min(smooth[bin], twice));
    if (support > most) [best, most] = [bin, support];
  }
  return SHORTEST_LAG * Math.exp(best * BIN);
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
