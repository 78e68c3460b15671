import { withSamples } from "../core/signal/arrays";
import { samplesOf } from "../core/signal/deferred";
import { harmfulGaps } from "../core/signal/signal";
import type { Signal } from "../core/signal/types";

/** Measures the parts of a channel between gaps that last `leastSeconds`, or gives the reason that there are none. */
export function overStretches<Result>(
  record: Signal,
  channel: string,
  leastSeconds: number,
  measure: (stretches: Float64Array[]) => Result,
): Result | string {
  return withSamples(samplesOf(record, channel), (x) => {
    const stretches = unbrokenStretches(record, x, leastSeconds);
    return typeof stretches === "string" ? stretches : measure(stretches);
  });
}

function unbrokenStretches(
  { gaps, rate, start }: Signal,
  x: Float64Array,
  leastSeconds: number,
): Float64Array[] | string {
  const index = (time: number): number => Math.max(0, Math.round((time - start) * rate));
  const edges = [0, ...harmfulGaps(gaps).flatMap(({ from, to }) => [index(from), index(to)]), x.length];
  const long = edges
    .flatMap((from, at) => (at % 2 ? [] : [x.subarray(from, edges[at + 1])]))
    .filter(({ length }) => length >= Math.max(4, leastSeconds * rate));
  if (long.length === 0) return `less than ${leastSeconds} s of unbroken signal`;
  const moving = long.filter((stretch) =>
    stretch.some((value) => Math.abs(value - stretch[0]) > 1e-12 * Math.abs(stretch[0])),
  );
  return moving.length ? moving : "the signal is flat";
}
