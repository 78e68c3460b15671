import { median } from "../stats/descriptive";
import type { Trace } from "./trace";

export interface Orientation {
  /** -1 for a signal that is upside down. */
  sign: 1 | -1;
  /** Whether the signal is the pulse's derivative, as a piezo sensor gives. */
  isDerivative: boolean;
}

export interface OrientationOptions {
  polarity?: "auto" | "upright" | "inverted";
  shape?: "auto" | "pulse" | "derivative";
}

const SEGMENT_SECONDS = 4;
const MOST_SEGMENTS = 200;
const BASELINE_SECONDS = 1;

export function skewness(x: Float64Array): number {
  let centre = 0,
    squares = 0,
    cubes = 0;
  for (let i = 0; i < x.length; i++) centre += x[i] / x.length;
  for (let i = 0; i < x.length; i++) {
    const deviation = x[i] - centre;
    squares += deviation * deviation;
    cubes += deviation * deviation * deviation;
  }
  return cubes / x.length / (squares / x.length) ** 1.5;
}

/** `x` less its mean over `reach` samples to either side. */
function withoutBaseline(x: Float64Array, reach: number): Float64Array {
  const result = new Float64Array(x.length);
  for (let i = 0, from = 0, to = 0, total = 0; i < x.length; i++) {
    for (; to < Math.min(x.length, i + reach + 1); to++) total += x[to] - x[0];
    for (; from < i - reach; from++) total -= x[from] - x[0];
    result[i] = x[i] - x[0] - total / (to - from);
  }
  return result;
}

export interface Skews {
  ofLevel: number;
  ofSlope: number;
}

/** Medians over segments, which ignore jolts. NaN for a flat signal. */
export function skewsOf({ rate, level, slope }: Trace): Skews {
  const length = Math.min(level.length, Math.round(SEGMENT_SECONDS * rate));
  const hop = Math.max(length / 2, level.length / MOST_SEGMENTS);
  const levels: number[] = [],
    slopes: number[] = [];
  for (let at = 0; at + length <= level.length; at += hop) {
    const from = Math.floor(at);
    levels.push(
      skewness(withoutBaseline(level.subarray(from, from + length), Math.round(BASELINE_SECONDS * rate))),
    );
    slopes.push(skewness(slope.subarray(from, from + length)));
  }
  const [ofLevel, ofSlope] = [levels, slopes].map((skews) => median(skews.filter(Number.isFinite)));
  return { ofLevel, ofSlope };
}

/**
 * A pulse rises faster than it falls, so its slope is skewed upwards. In a derivative, the signal itself
 * has that skew, and its slope has little or the opposite.
 */
export function orientationOf(
  { ofLevel, ofSlope }: Skews,
  { polarity = "auto", shape = "auto" }: OrientationOptions,
): Orientation {
  const fixed = polarity === "auto" ? undefined : polarity === "upright" ? 1 : -1;
  const side = fixed ?? Math.sign(ofLevel);
  const lean = (side * ofSlope) / (side * ofLevel);
  const isDerivative =
    shape === "auto" ? side * ofLevel > 0.6 && lean < 0.05 && lean > -1.35 : shape === "derivative";
  return { sign: fixed ?? ((isDerivative ? ofLevel : ofSlope) < -0.25 ? -1 : 1), isDerivative };
}

/** The pulse whose derivative a trace is. */
export function integrated({ rate, level }: Trace): Trace {
  const slope = withoutBaseline(level, Math.round(BASELINE_SECONDS * rate));
  const sum = new Float64Array(slope.length);
  for (let i = 1; i < sum.length; i++) sum[i] = sum[i - 1] + (slope[i - 1] + slope[i]) / 2;
  return { rate, level: sum, slope };
}
