// Each of these gives NaN where it is undefined; callers turn that into null with a reason.

type Values = ArrayLike<number>;

export function sum(values: Values): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export const mean = (values: Values): number => sum(values) / values.length;

/** With n - 1 in the denominator. */
export function variance(values: Values): number {
  if (values.length < 2) return NaN;
  const centre = mean(values);
  let squares = 0;
  for (let i = 0; i < values.length; i++) squares += (values[i] - centre) ** 2;
  return squares / (values.length - 1);
}

export const sd = (values: Values): number => Math.sqrt(variance(values));

/** Interpolated between the nearest values, as numpy's default. */
export function quantile(values: Values, share: number): number {
  if (values.length === 0) return NaN;
  const sorted = new Float64Array(values).sort();
  const position = share * (sorted.length - 1);
  const below = Math.floor(position);
  return position === below
    ? sorted[below]
    : sorted[below] + (position - below) * (sorted[below + 1] - sorted[below]);
}

export const median = (values: Values): number => quantile(values, 0.5);

/** The median absolute deviation, scaled to equal the SD of normal data. */
export function robustSd(values: Values): number {
  const centre = median(values);
  return 1.4826 * median(Array.from(values, (value) => Math.abs(value - centre)));
}

export function maximum(values: Values): number {
  let most = values[0] ?? NaN;
  for (let i = 1; i < values.length; i++) if (values[i] > most) most = values[i];
  return most;
}

export function minimum(values: Values): number {
  let least = values[0] ?? NaN;
  for (let i = 1; i < values.length; i++) if (values[i] < least) least = values[i];
  return least;
}

export function correlation(x: Values, y: Values): number {
  const [meanX, meanY] = [mean(x), mean(y)];
  let xy = 0,
    xx = 0,
    yy = 0;
  for (let i = 0; i < x.length; i++) {
    xy += (x[i] - meanX) * (y[i] - meanY);
    xx += (x[i] - meanX) ** 2;
    yy += (y[i] - meanY) ** 2;
  }
  return xy / Math.sqrt(xx * yy);
}

export const clamp = (value: number, low: number, high: number): number =>
  Math.min(high, Math.max(low, value));

export const differences = (values: readonly number[]): number[] =>
  values.slice(1).map((value, i) => value - values[i]);

export const indexOfMaximum = (values: readonly number[]): number => values.indexOf(maximum(values));
