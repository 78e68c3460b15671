// Named arrays of numbers, as MATLAB and NumPy save them, as the columns of one table.
import { listed, PulseError } from "../../core/errors";
import { LIMITS } from "../../core/limits";
import { groupBy, range } from "../../core/objects";
import { isPulseName } from "../../core/signal/channel-names";
import { indexOfName } from "../../core/text";
import type { ReadOptions, Recording } from "../recording";
import type { Line } from "../text/fields";
import { inBatches } from "../text/text-file";
import { textRecording } from "../text/text-recording";

export interface NamedArray {
  name: string;
  rows: number;
  columns: number;
  at(row: number, column: number): number;
}

export type NumberType = "i1" | "u1" | "i2" | "u2" | "i4" | "u4" | "i8" | "u8" | "f4" | "f8";

const RATE_NAME = /(^|[._])(fs|sr|hz|rate|sfreq|srate|sampl\w*_?(rate|freq\w*))$/i;
const LEAST_SAMPLES = 8;

/** Reads the value at an index of packed numbers. The digit in a type is its size in bytes. */
export function numberReader(
  data: Buffer,
  type: NumberType,
  isLittleEndian: boolean,
): (index: number) => number {
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  const readers: Record<NumberType, (at: number) => number> = {
    i1: (at) => view.getInt8(at),
    u1: (at) => view.getUint8(at),
    i2: (at) => view.getInt16(at, isLittleEndian),
    u2: (at) => view.getUint16(at, isLittleEndian),
    i4: (at) => view.getInt32(at, isLittleEndian),
    u4: (at) => view.getUint32(at, isLittleEndian),
    i8: (at) => Number(view.getBigInt64(at, isLittleEndian)),
    u8: (at) => Number(view.getBigUint64(at, isLittleEndian)),
    f4: (at) => view.getFloat32(at, isLittleEndian),
    f8: (at) => view.getFloat64(at, isLittleEndian),
  };
  const [read, size] = [readers[type], Number(type[1])];
  return (index) => read(index * size);
}

/** The samples run along an array's longer side. */
function seriesIn({
  name,
  rows,
  columns,
  at,
}: NamedArray): { name: string; length: number; at(index: number): number }[] {
  const count = Math.min(rows, columns);
  if (count > LIMITS.columns) return [];
  return range(count).map((which) => ({
    name: count > 1 && name ? `${name}_${which + 1}` : name,
    length: Math.max(rows, columns),
    at: rows >= columns ? (index) => at(index, which) : (index) => at(which, index),
  }));
}

export async function arraysRecording(
  format: string,
  arrays: readonly NamedArray[],
  options: ReadOptions,
): Promise<Recording> {
  const all = arrays.flatMap(seriesIn).filter(({ length }) => length >= LEAST_SAMPLES);
  if (all.length === 0)
    throw new PulseError(
      "no samples",
      `The file holds no list of numbers${arrays.length ? `, only ${listed(arrays.map(({ name }) => name))}` : ""}. Save the signal as a plain vector or matrix.`,
    );
  const wanted =
    all[
      indexOfName(
        all.map(({ name }) => name),
        String(options.channels?.[0]),
      )
    ];
  const longestFirst = all.toSorted((a, b) => b.length - a.length);
  const { length } = wanted ?? longestFirst.find(({ name }) => isPulseName(name)) ?? longestFirst[0];
  const byFit = groupBy(all, (series) => series.length === length);
  const [kept, others] = [byFit.get(true)!, byFit.get(false) ?? []];
  const rate = arrays.find(({ name, rows, columns }) => rows * columns === 1 && RATE_NAME.test(name));
  const notes =
    others.length && !wanted
      ? [`left out for their different length: ${listed(others.map(({ name }) => name))}`]
      : [];
  if (rate && !options.rate) notes.push(`the sample rate is that in "${rate.name}"`);
  function* rows(): Generator<Line> {
    for (let index = 0; index < length; index++) yield { cells: kept.map(({ at }) => String(at(index))) };
  }
  const header = { columns: kept.map(({ name }) => name), rate: rate?.at(0, 0), decimal: "." as const };
  return textRecording({ format, batches: inBatches(rows()), header, notes, lineCount: length }, options);
}
