import { mean, sd } from "../core/maths/descriptive";

/**
 * Kadarmandalgi's rule (BTech thesis, VIT, 2019): the extreme of each run beyond the mean ± one SD, and of
 * two within `spacing` samples only the larger. `sign` 1 gives peaks and -1 troughs, as sample indices.
 */
export function meanSdExtremes(x: Float64Array, spacing: number, sign: 1 | -1): number[] {
  const bar = sign * mean(x) + sd(x);
  const found: number[] = [];
  for (let i = 0, best = -1; i <= x.length; i++) {
    if (sign * x[i] > bar) {
      if (best < 0 || sign * x[i] > sign * x[best]) best = i;
    } else if (best >= 0) {
      const last = found.at(-1);
      if (last === undefined || best - last > spacing) found.push(best);
      else if (sign * x[best] > sign * x[last]) found[found.length - 1] = best;
      best = -1;
    }
  }
  return found;
}
