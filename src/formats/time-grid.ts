import { toSamples } from "../signal/arrays";
import { counted, shortNumber } from "../text";
import { LONGEST_CATCH_UP, missingBefore, type Sampling } from "./sampling";

/** Rows by column: the times in seconds first, where there are any, then the channels. */
export type Columns = number[][];

const CHUNK_ROWS = 16_384;
const LONGEST_GAP_SECONDS = 3600;

/** Makes stamps run forwards: over midnight, a timer that starts again, a damaged stamp or a very long pause. */
export function stampMender(isClock: boolean, step: number, notes: string[]): (times: number[]) => void {
  let shift = 0,
    latest = NaN;
  const note = (text: string): unknown => notes.includes(text) || notes.push(text);
  const far = Math.max(0.5, 20 * step);
  return (times) => {
    for (let i = 0; i < times.length; i++) {
      if (isClock && times[i] + shift < latest - 43_200) shift += 86_400;
      let time = times[i] + shift;
      const stray =
        Math.abs(time - latest) > far &&
        Math.abs(times[i + 1] + shift - latest) < Math.min(far, Math.abs(time - latest) / 2);
      if (stray) time = latest + step;
      else if (time < latest - far || time > latest + LONGEST_GAP_SECONDS) {
        note(
          `the time ${time < latest ? "jumps back" : "skips over an hour"} between two rows; the recording goes on after a gap of 1 s`,
        );
        shift += latest + 1 - time;
        time = latest + 1;
      }
      times[i] = latest = time < latest ? latest : time;
    }
  };
}

/** Puts stamped rows on an even grid, with NaN where samples are missing. */
export async function* onEvenGrid(
  batches: AsyncIterable<Columns>,
  sampling: Sampling,
  notes: string[],
): AsyncGenerator<Float64Array[]> {
  const { kind, step, longestPause } = sampling;
  let rows: Columns = [],
    out: Columns = [];
  const places: number[] = [];
  let origin = NaN,
    emitted = 0,
    gaps = 0,
    lost = 0;

  const emit = (value: (channel: number[]) => number): boolean => {
    for (let column = 1; column < rows.length; column++) out[column - 1].push(value(rows[column]));
    emitted++;
    return out[0].length >= CHUNK_ROWS;
  };
  const take = (): Float64Array[] => out.map((channel) => toSamples(channel.splice(0)));

  function* place(until: number): Generator<Float64Array[]> {
    const [times] = rows;
    for (let at = places.length; at < until; at++) {
      const first = emitted === 0;
      if (first) origin = times[at];
      const pause = first ? 0 : times[at] - times[at - 1];
      if (kind === "uneven" && !first) {
        const isGap = pause > longestPause;
        if (isGap) [gaps, lost] = [gaps + 1, lost + pause];
        for (let time: number; (time = origin + emitted * step) <= times[at] + 1e-6 * step;) {
          const share = pause > 0 ? (time - times[at - 1]) / pause : 1;
          if (emit((channel) => (isGap ? NaN : channel[at - 1] + share * (channel[at] - channel[at - 1]))))
            yield take();
        }
      } else {
        const missing = first ? 0 : missingBefore(times, places, at, sampling);
        if (missing) [gaps, lost] = [gaps + 1, lost + missing * step];
        for (let k = 0; k < missing; k++) if (emit(() => NaN)) yield take();
        if (emit((channel) => channel[at])) yield take();
      }
      places.push(emitted - 1);
    }
  }

  for await (const batch of batches) {
    if (rows.length === 0) [rows, out] = [batch.map(() => []), batch.slice(1).map(() => [])];
    rows = rows.map((column, index) => column.concat(batch[index]));
    yield* place(rows[0].length - LONGEST_CATCH_UP);
    const done = Math.max(0, places.length - LONGEST_CATCH_UP);
    for (const column of [places, ...rows]) column.splice(0, done);
  }
  yield* place(rows[0].length);
  yield take();
  if (gaps)
    notes.push(
      `the times skip in ${counted(gaps, "place")}, ${shortNumber(lost, 3)} s in all; these are marked as gaps`,
    );
}
