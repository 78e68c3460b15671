import type { RowSink } from "./even-grid";

const LONGEST_LOSS = 2 ** 20;

/**
 * Joins series that come on different lines into rows. `places` gives, for each series, its channels' places in
 * a row. One that falls more than `slack` samples behind has lost some.
 */
export function joinSeries(places: readonly number[][], slack: number, out: RowSink): RowSink[] {
  if (places.length === 1) return [out];
  const queues = places.map((): number[][] => []);
  const row = places.flat().map(() => NaN);

  function enqueue(queue: number[][], values: number[]): void {
    queue.push(values);
    while (queues.every(({ length }) => length > 0) || queue.length > slack) {
      queues.forEach((each, series) => {
        const oldest = each.shift();
        places[series].forEach((place, channel) => (row[place] = oldest?.[channel] ?? NaN));
      });
      out.add(row);
    }
  }

  return queues.map((queue) => ({
    add: (values) => enqueue(queue, Array.from(values)),
    lose(count) {
      for (let left = Math.min(count, LONGEST_LOSS); left > 0; left--) enqueue(queue, []);
    },
  }));
}
