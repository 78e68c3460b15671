import { gradient } from "../signal/extrema";

/** A channel brought to about 60 samples a second and smoothed: all that finding beats needs. */
export interface Trace {
  rate: number;
  level: Float64Array;
  slope: Float64Array;
}

const SMOOTHING_SECONDS = 0.03;
const LEAST_RATE = 60;

/** How many samples make one of the trace's, which is below 1 for a slow signal. */
export const traceStep = (rate: number): number =>
  rate >= LEAST_RATE ? Math.floor(rate / LEAST_RATE) : 1 / Math.ceil(LEAST_RATE / rate);

/** Every `step`th weighted mean of `x`, with the ends held. */
function smoothEvery(
  x: Float64Array,
  step: number,
  shape: (distance: number) => number,
  reach: number,
): Float64Array {
  const weights = new Float64Array(reach + 1);
  let total = 0;
  for (let k = 0; k <= reach; k++) total += (k ? 2 : 1) * (weights[k] = shape(k));
  const last = x.length - 1;
  const result = new Float64Array(Math.floor(last / step) + 1);
  for (let i = 0, at = 0; i < result.length; i++, at += step) {
    let sum = weights[0] * x[at];
    if (at >= reach && at + reach <= last)
      for (let k = 1; k <= reach; k++) sum += weights[k] * (x[at - k] + x[at + k]);
    else
      for (let k = 1; k <= reach; k++)
        sum += weights[k] * (x[Math.max(0, at - k)] + x[Math.min(last, at + k)]);
    result[i] = sum / total;
  }
  return result;
}

/** Catmull-Rom interpolation. */
function stretch(x: Float64Array, factor: number): Float64Array {
  const last = x.length - 1;
  const result = new Float64Array(last * factor + 1);
  for (let i = 0; i < result.length; i++) {
    const at = Math.floor(i / factor),
      t = i / factor - at;
    const p0 = x[Math.max(0, at - 1)],
      p1 = x[at],
      p2 = x[Math.min(last, at + 1)],
      p3 = x[Math.min(last, at + 2)];
    result[i] =
      p1 + 0.5 * t * (p2 - p0 + t * (2 * p0 - 5 * p1 + 4 * p2 - p3 + t * (3 * (p1 - p2) + p3 - p0)));
  }
  return result;
}

export function makeTrace(x: Float64Array, sampleRate: number): Trace {
  const step = traceStep(sampleRate);
  const rate = sampleRate / step;
  // A triangle has double zeros at the frequencies that would fold into the pulse's band.
  const even =
    step > 1
      ? smoothEvery(x, step, (k) => step - k, step - 1)
      : step < 1
        ? stretch(x, Math.round(1 / step))
        : x;
  const width = SMOOTHING_SECONDS * rate;
  const level = smoothEvery(even, 1, (k) => Math.exp(-0.5 * (k / width) ** 2), Math.ceil(3 * width));
  return { rate, level, slope: gradient(level) };
}
