// Searches run over the samples from `from` to `to`, both included.

/** As `Math.round`, but V8 then knows it for a whole number, which keeps the loops that use it fast. */
export const nearestIndex = (position: number): number => Math.floor(position + 0.5) | 0;

export function argMax(x: Float64Array, from: number, to: number): number {
  let best = from;
  for (let i = from + 1; i <= to; i++) if (x[i] > x[best]) best = i;
  return best;
}

export function argMin(x: Float64Array, from: number, to: number): number {
  let best = from;
  for (let i = from + 1; i <= to; i++) if (x[i] < x[best]) best = i;
  return best;
}

/** The first local maximum (`sign` 1) or minimum (`sign` -1). */
export function firstTurn(x: Float64Array, from: number, to: number, sign: 1 | -1): number | undefined {
  const last = Math.min(to, x.length - 2);
  for (let i = Math.max(1, from); i <= last; i++)
    if (sign * x[i] > sign * x[i - 1] && sign * x[i] >= sign * x[i + 1]) return i;
}

/** All of those. */
export function turningPoints(x: Float64Array, from: number, to: number, sign: 1 | -1): number[] {
  const found: number[] = [];
  for (let next = from; ;) {
    const at = firstTurn(x, next, to, sign);
    if (at === undefined) return found;
    found.push(at);
    next = at + 1;
  }
}

/** How far from the middle one of three values their parabola turns, or 0 if a neighbour is nearer to that. */
export function vertexShift(before: number, middle: number, after: number): number {
  const shift = (0.5 * (before - after)) / (before - 2 * middle + after);
  return Math.abs(shift) <= 0.5 ? shift : 0;
}

/** Where the parabola through an extremum and its neighbours turns, in samples. */
export const vertex = (x: Float64Array, index: number): number =>
  index < 1 || index > x.length - 2 ? index : index + vertexShift(x[index - 1], x[index], x[index + 1]);

/** The value between samples, from the parabola through the nearest three. */
export function valueAt(x: ArrayLike<number>, position: number): number {
  if (x.length < 3) return x[0];
  const within = position < 0 ? 0 : position > x.length - 1 ? x.length - 1 : position;
  const index = Math.min(x.length - 2, Math.max(1, nearestIndex(within)));
  const shift = within - index;
  const before = x[index - 1],
    here = x[index],
    after = x[index + 1];
  return here + 0.5 * shift * (after - before + shift * (after - 2 * here + before));
}

/** Writes into `slope` the slope a sample, by central differences. */
export function gradient(x: Float64Array, slope: Float64Array = new Float64Array(x.length)): Float64Array {
  const last = x.length - 1;
  if (last < 1) return slope.fill(0);
  slope[0] = x[1] - x[0];
  slope[last] = x[last] - x[last - 1];
  for (let i = 1; i < last; i++) slope[i] = 0.5 * (x[i + 1] - x[i - 1]);
  return slope;
}
