import { LONGEST_INTERVAL, SHORTEST_INTERVAL } from "./physiology";
import type { Upstrokes } from "./upstrokes";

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
/** Less than this is what rounding leaves in an empty pool. */
const LEAST_SUPPORT = 1e-9;

const BINS = Math.ceil(Math.log(LONGEST_INTERVAL / SHORTEST_INTERVAL) / BIN) + 1;
const BINS_AN_OCTAVE = Math.round(Math.LN2 / BIN);
const KERNEL = Float64Array.from({ length: Math.ceil((2 * INTERVAL_SPREAD) / BIN) }, (_, bins) =>
  Math.exp(-0.5 * ((bins * BIN) / INTERVAL_SPREAD) ** 2),
);
/** Multiples of the period recur as often as the period does, so a lag's count is divided by the lag. */
const PRIOR = Float64Array.from({ length: BINS }, (_, bin) => Math.exp(-bin * BIN));

/** Adds to `lags`, for each segment in turn, the count in each bin. */
function countLags(times: Float64Array, strengths: Float64Array, lags: Float64Array): Float64Array {
  for (let i = 0; i < times.length; i++) {
    if (strengths[i] <= LEAST_COUNTED) continue;
    for (let j = i + 1; j < times.length && times[j] - times[i] <= LONGEST_INTERVAL; j++) {
      const lag = times[j] - times[i];
      if (lag < SHORTEST_INTERVAL || strengths[j] <= LEAST_COUNTED) continue;
      const segment = Math.floor((times[i] + lag / 2) / SEGMENT_SECONDS);
      // The weaker of the two decides, so that the lag from a beat to its second wave counts for little.
      const weaker = Math.min(strengths[i], strengths[j]);
      lags[segment * BINS + Math.round(Math.log(lag / SHORTEST_INTERVAL) / BIN)] += weaker * weaker;
    }
  }
  return lags;
}

/** Adds a segment's counts to the pool, or with `sign` -1 takes them out. Each is spread over the bins around it. */
function pool(pooled: Float64Array, lags: Float64Array, segment: number, sign: 1 | -1): void {
  for (let bin = 0; bin < BINS; bin++) {
    const count = sign * lags[segment * BINS + bin];
    if (count === 0) continue;
    const end = Math.min(BINS, bin + KERNEL.length);
    for (let other = Math.max(0, bin + 1 - KERNEL.length); other < end; other++)
      pooled[other] += count * KERNEL[Math.abs(other - bin)];
  }
}

function likeliestPeriod(pooled: Float64Array): number {
  let best = BINS >> 1;
  let most = LEAST_SUPPORT;
  for (let bin = 0; bin < BINS; bin++) {
    // The lag to a second wave is common too, but unlike a period it does not recur at twice the length.
    const twice = bin + BINS_AN_OCTAVE < BINS ? RECURRENCE * pooled[bin + BINS_AN_OCTAVE] : Infinity;
    const support = PRIOR[bin] * Math.max(LONE_LAG_SHARE * pooled[bin], Math.min(pooled[bin], twice));
    if (support <= most) continue;
    best = bin;
    most = support;
  }
  return SHORTEST_INTERVAL * Math.exp(best * BIN);
}

function periodsOfSegments(lags: Float64Array, segments: number): Float64Array {
  const pooled = new Float64Array(BINS);
  const periods = new Float64Array(segments);
  for (let segment = -POOLED; segment < segments; segment++) {
    if (segment + POOLED < segments) pool(pooled, lags, segment + POOLED, 1);
    if (segment > POOLED) pool(pooled, lags, segment - POOLED - 1, -1);
    if (segment >= 0) periods[segment] = likeliestPeriod(pooled);
  }
  return periods;
}

/** A first guess of the period at each upstroke, from the lags between the strong ones around it. */
export function roughPeriods({ times, strengths }: Upstrokes): Float64Array {
  const segments = Math.floor((times.at(-1) ?? 0) / SEGMENT_SECONDS) + 1;
  const lags = countLags(times, strengths, new Float64Array(segments * BINS));
  const periods = periodsOfSegments(lags, segments);
  return times.map((time) => periods[Math.floor(time / SEGMENT_SECONDS)]);
}
