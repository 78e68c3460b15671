/**
 * The indices from `first` up to `end`, at most about `most` of them. Where there are more, each run keeps its
 * lowest and highest value, so that peaks survive. Runs are fixed on the clock, on which index 0 is sample
 * `offset`, so that a line does not shimmer as it moves.
 */
export function extremeIndices(
  values: ArrayLike<number>,
  {
    first = 0,
    end = values.length,
    most,
    offset = 0,
  }: { first?: number; end?: number; most: number; offset?: number },
): number[] {
  const size = end - first <= most ? 1 : Math.ceil((2 * (end - first)) / most);
  const indices: number[] = [];
  for (let from = first - ((((first + offset) % size) + size) % size); from < end; from += size) {
    const to = Math.min(values.length, from + size);
    let low = Math.max(0, from);
    let high = low;
    let least = values[low];
    let greatest = least;
    for (let i = low + 1; i < to; i++) {
      if (values[i] < least) least = values[(low = i)];
      else if (values[i] > greatest) greatest = values[(high = i)];
    }
    indices.push(Math.min(low, high));
    if (low !== high) indices.push(Math.max(low, high));
  }
  return indices;
}
