// Searches run over the samples from `from` to `to`, both included.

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
  for (let at = firstTurn(x, from, to, sign); at !== undefined; at = firstTurn(x, at + 1, to, sign))
    found.push(at);
  return found;
}

/** Where the parabola through an extremum and its neighbours turns, in samples. */
export function vertex(x: Float64Array, index: number): number {
  if (index < 1 || index > x.length - 2) return index;
  const shift = (0.5 * (x[index - 1] - x[index + 1])) / (x[index - 1] - 2 * x[index] + x[index + 1]);
  return Math.abs(shift) <= 0.5 ? index + shift : index;
}

/** The value between samples, from the parabola through the nearest three. */
export function valueAt(x: ArrayLike<number>, position: number): number {
  if (x.length < 3) return x[0];
  const index = Math.min(x.length - 2, Math.max(1, Math.round(position)));
  const shift = Math.min(1, Math.max(-1, position - index));
  const before = x[index - 1],
    here = x[index],
    after = x[index + 1];
  return here + 0.5 * shift * (after - before + shift * (after - 2 * here + before));
}

/** The slope a sample, by central differences. */
export function gradient(x: Float64Array): Float64Array {
  const last = x.length - 1;
  const slope = new Float64Array(x.length);
  if (last < 1) return slope;
  for (let i = 1; i < last; i++) slope[i] = 0.5 * (x[i + 1] - x[i - 1]);
  slope[0] = x[1] - x[0];
  slope[last] = x[last] - x[last - 1];
  return slope;
}
