import { footBefore } from "../beats/foot";
import type { Wave } from "../beats/wave";
import { argMax, nearestIndex, valueAt, vertex } from "../core/signal/extrema";
import type { Cycle } from "./cycles";

export type TransitMethod = "correlation" | "foot" | "peak";

export interface Site {
  wave: Wave;
  cycles: Cycle[];
}

const SEARCH_SECONDS = 0.02;

/** Where the tangent at the steepest point meets the level of the onset. */
function footOf({ level, slope }: Wave, { onset, peak }: Cycle): number {
  const index = argMax(slope, onset, peak);
  const steepest = vertex(slope, index);
  const base = valueAt(level, footBefore(slope, index) ?? onset);
  return steepest - (valueAt(level, steepest) - base) / valueAt(slope, steepest);
}

function peakOf({ level }: Wave, { onset, peak, end }: Cycle): number {
  return vertex(level, argMax(level, onset, Math.min(end, peak + Math.ceil((peak - onset) / 4))));
}

/** How well `earlier`, from `start` to `end`, matches `later` so many points on. */
function matchAt(
  earlier: Float64Array,
  later: Float64Array,
  start: number,
  end: number,
  shift: number,
): number {
  let products = 0;
  let squares = 0;
  for (let i = start; i <= end; i++) {
    products += earlier[i] * later[i + shift];
    squares += later[i + shift] * later[i + shift];
  }
  return products / Math.sqrt(squares);
}

/** The shift at which the slopes of two beats correlate best, to a fraction of a sample. */
function bestShift(from: Wave, first: Cycle, to: Wave, second: Cycle): number {
  const rough = argMax(to.slope, second.onset, second.peak) - argMax(from.slope, first.onset, first.peak);
  const reach = Math.max(2, nearestIndex(SEARCH_SECONDS * from.rate));
  const [start, end] = [first.onset, Math.min(first.end, 2 * first.peak - first.onset)];
  if (start + rough - reach < 0 || end + rough + reach >= to.slope.length) return NaN;
  const scores = new Float64Array(2 * reach + 1);
  for (let step = 0; step < scores.length; step++)
    scores[step] = matchAt(from.slope, to.slope, start, end, rough + step - reach);
  return rough - reach + vertex(scores, argMax(scores, 0, 2 * reach));
}

/** For each beat that both sites have, the seconds by which it is later at `to`. */
export function beatDelays(from: Site, to: Site, method: TransitMethod): number[] {
  const locate = method === "foot" ? footOf : peakOf;
  let nearest = 0;
  return from.cycles.flatMap((first) => {
    const distance = (index: number): number => Math.abs((to.cycles[index]?.peak ?? Infinity) - first.peak);
    while (distance(nearest + 1) < distance(nearest)) nearest++;
    if (!(distance(nearest) < 0.45 * first.period)) return [];
    const second = to.cycles[nearest];
    const delay =
      method === "correlation"
        ? bestShift(from.wave, first, to.wave, second)
        : locate(to.wave, second) - locate(from.wave, first);
    return Number.isFinite(delay) ? delay / from.wave.rate : [];
  });
}
