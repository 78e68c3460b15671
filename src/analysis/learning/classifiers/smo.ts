// The default solver is our own. ml-svm is slower, cannot weigh classes and lets multipliers exceed C, and
// libsvm-js installs process-wide handlers.
/** Minimise ½ Σ αi αj yi yj K(i, j) - Σ αi, with 0 ≤ αi ≤ bounds[i] and Σ αi yi = 0. */
export interface DualProblem {
  /** -1 or 1. */
  signs: number[];
  bounds: number[];
  kernelRow(index: number): Float64Array;
  kernelDiagonal: number[];
}

const TOLERANCE = 1e-3;
const LEAST_CURVATURE = 1e-12;

/**
 * Sequential minimal optimisation with second-order choice of the pair (Fan, Chen and Lin, JMLR 6, 2005).
 * If the steps run out it gives its best so far, so no run is lost.
 */
export function solveDual({ signs, bounds, kernelRow, kernelDiagonal }: DualProblem): {
  alphas: number[];
  bias: number;
} {
  const count = signs.length;
  const alphas = new Array<number>(count).fill(0);
  // How far each row's decision value, without the bias, falls short of its sign.
  const shortfall = Float64Array.from(signs);
  const roomUp = (k: number): number => (signs[k] > 0 ? bounds[k] - alphas[k] : alphas[k]);
  const roomDown = (k: number): number => (signs[k] > 0 ? alphas[k] : bounds[k] - alphas[k]);
  let highest = 0,
    lowest = 0;

  for (let steps = Math.max(200_000, 200 * count); steps > 0; steps--) {
    let up = -1,
      down = -1,
      bestGain = 0;
    [highest, lowest] = [-Infinity, Infinity];
    for (let k = 0; k < count; k++)
      if (shortfall[k] > highest && roomUp(k) > 1e-12) highest = shortfall[(up = k)];
    if (up < 0) break;
    const upRow = kernelRow(up);
    for (let k = 0; k < count; k++) {
      const gap = highest - shortfall[k];
      if (roomDown(k) <= 1e-12) continue;
      if (shortfall[k] < lowest) lowest = shortfall[k];
      if (gap <= 0) continue;
      const gain =
        (gap * gap) / Math.max(LEAST_CURVATURE, kernelDiagonal[up] + kernelDiagonal[k] - 2 * upRow[k]);
      if (gain > bestGain) {
        bestGain = gain;
        down = k;
      }
    }
    if (down < 0 || highest - lowest < TOLERANCE) break;
    const downRow = kernelRow(down);
    const step = Math.min(bestGain / (highest - shortfall[down]), roomUp(up), roomDown(down));
    alphas[up] += signs[up] * step;
    alphas[down] -= signs[down] * step;
    for (let k = 0; k < count; k++) shortfall[k] -= step * (upRow[k] - downRow[k]);
  }
  const ends = [highest, lowest].filter(Number.isFinite);
  return { alphas, bias: (ends[0] + ends.at(-1)!) / 2 };
}
