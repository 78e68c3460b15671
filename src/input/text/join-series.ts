import type { RowSink } from "./even-grid";

const LONGEST_LOSS = 2 ** 20;

/**
 * Joins series that come on different lines into rows. `places` gives, for each series, its channels' places in
 * a row. One that falls more than `slack` samples behind has lost some.
 */
export function joinSeries(places: readonly number[][], slack: number, out: RowSink): RowSink[] {
  if (places.length === 1) return [out];
  const queues = places.map(() => ({ samples: [] as (number[] | undefined)[], next: 0 }));
  const row = places.flat().map(() => NaN);
  const waiting = ({ samples, next }: (typeof queues)[number]): number => samples.length - next;

  function sendRow(): void {
    queues.forEach((queue, series) => {
      const values = waiting(queue) > 0 ? queue.samples[queue.next++] : undefined;
      places[series].forEach((place, channel) => (row[place] = values?.[channel] ?? NaN));
      if (queue.next <= waiting(queue)) return;
      queue.samples.splice(0, queue.next);
      queue.next = 0;
    });
    out.add(row);
  }

  function sendWhatIsWhole(): void {
    while (queues.every((queue) => waiting(queue) > 0) || queues.some((queue) => waiting(queue) > slack))
      sendRow();
  }

  return queues.map(({ samples }) => ({
    add(values) {
      samples.push(Array.from(values));
      sendWhatIsWhole();
    },
    lose(count) {
      for (let left = Math.min(count, LONGEST_LOSS); left > 0; left--) samples.push(undefined);
      sendWhatIsWhole();
    },
  }));
}
