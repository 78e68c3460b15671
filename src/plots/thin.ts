import type { Point } from "./chart";

/** At most about `most` points as [from + index × step, value]. Each bucket keeps its lowest and highest sample, so peaks survive. */
export function thinned(samples: readonly number[], most: number, from: number, step: number): Point[] {
  const size = samples.length <= most ? 1 : Math.ceil((2 * samples.length) / most);
  const points: Point[] = [];
  // Buckets are fixed on the clock, so a scrolling line does not shimmer.
  for (
    let start = -(((Math.round(from / step) % size) + size) % size);
    start < samples.length;
    start += size
  ) {
    let low = Math.max(0, start),
      high = low;
    for (let i = low + 1; i < Math.min(samples.length, start + size); i++) {
      if (samples[i] < samples[low]) low = i;
      if (samples[i] > samples[high]) high = i;
    }
    for (const index of low === high ? [low] : [Math.min(low, high), Math.max(low, high)])
      points.push([from + index * step, samples[index]]);
  }
  return points;
}
