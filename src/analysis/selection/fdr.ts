// Kaur's feature selection (ME thesis, Thapar University, 2015).
import { maximum, mean, variance } from "../../core/maths/descriptive";
import { range } from "../../core/objects";

/** Stands for the ratio of classes that do not vary at all, since JSON has no infinity. */
const PERFECT = 1e6;

/** |μ1 - μ2| / √(σ1² + σ2²), and with more classes that of the pair that it separates best. */
export function fisherRatio(classes: readonly number[][]): number {
  // A lone value has no spread, and would make a feature that hardly anyone has look perfect.
  const summaries = classes
    .filter((values) => values.length > 1)
    .map((values) => ({ mean: mean(values), variance: variance(values) }));
  const ratios = summaries.flatMap((a, index) =>
    summaries.slice(0, index).map((b) => Math.abs(a.mean - b.mean) / Math.sqrt(a.variance + b.variance) || 0),
  );
  return Math.min(PERFECT, maximum([0, ...ratios]));
}

/**
 * The ranks that stay when a feature is dropped for an |r| above `threshold` with any feature that ranks
 * higher, even one that was itself dropped.
 */
export function pruneCorrelated(
  count: number,
  correlationOf: (rank: number, higher: number) => number,
  threshold: number,
): number[] {
  return range(count).filter(
    (rank) =>
      threshold >= 1 || !range(rank).some((higher) => Math.abs(correlationOf(rank, higher)) > threshold),
  );
}
