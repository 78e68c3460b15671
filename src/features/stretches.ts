import { maximum, minimum } from "../stats/descriptive";
import type { Signal } from "../signal/types";

/** A bridge this short leaves the spectrum as it was. */
const HARMLESS_GAP_SECONDS = 0.025;

/** The parts of a channel between gaps that last `leastSeconds`, or the reason that there are none. */
export function unbrokenStretches(
  { channels, gaps, rate, start }: Signal,
  channel: string,
  leastSeconds: number,
): Float64Array[] | string {
  const x = new Float64Array(channels[channel]);
  const index = (time: number): number => Math.max(0, Math.round((time - start) * rate));
  const edges = [
    0,
    ...gaps
      .filter(({ from, to }) => to - from > HARMLESS_GAP_SECONDS)
      .flatMap(({ from, to }) => [index(from), index(to)]),
    x.length,
  ];
  const long = edges
    .flatMap((from, at) => (at % 2 ? [] : [x.subarray(from, edges[at + 1])]))
    .filter(({ length }) => length >= Math.max(4, leastSeconds * rate));
  if (long.length === 0) return `less than ${leastSeconds} s of unbroken signal`;
  const moving = long.filter(
    (stretch) => maximum(stretch) - minimum(stretch) > Math.max(1e-9 * Math.abs(stretch[0]), FILTER_RESIDUE),
  );
  return moving.length ? moving : "the signal is flat";
}

/** What rounding in a filter leaves of a constant. */
const FILTER_RESIDUE = 1e-30;
