// NumPy's .npy: a magic string, a version, a header that is a Python dictionary, then the values.
import { PulseError } from "../../core/errors";
import { type Bytes, checkUnpacked } from "../bytes";
import type { Format } from "../recording";
import { arraysRecording, type NamedArray, numberReader, type NumberType } from "./arrays";

const MAGIC = "\x93NUMPY";

const unreadable = (why: string): PulseError =>
  new PulseError(
    "format not read",
    `This NumPy file cannot be read: ${why}. Save a plain array of numbers, with one or two dimensions.`,
  );

export async function npyArray(bytes: Bytes, name: string): Promise<NamedArray> {
  checkUnpacked(bytes.size);
  const file = await bytes.read(0, bytes.size);
  if (file.length < 12 || file.toString("latin1", 0, MAGIC.length) !== MAGIC)
    throw unreadable("it is cut short");
  const [headerAt, headerLength] = file[6] === 1 ? [10, file.readUInt16LE(8)] : [12, file.readUInt32LE(8)];
  const header = file.toString("latin1", headerAt, headerAt + Math.min(headerLength, 4096));
  const [, order, type] = /'descr':\s*'([<>|=])([iu][1248]|f[48])'/.exec(header) ?? [];
  if (!type) throw unreadable("it holds records, objects, text or another type of value");
  const shape = (/'shape':\s*\(([\d,\s]*)\)/.exec(header)?.[1].match(/\d+/g) ?? [])
    .map(Number)
    .filter((size) => size !== 1);
  if (shape.length > 2) throw unreadable(`it has ${shape.length} dimensions`);
  const [rows = 1, columns = 1] = shape;
  const data = file.subarray(headerAt + headerLength);
  if (rows * columns * Number(type[1]) > data.length) throw unreadable("it is cut short");
  const read = numberReader(data, type as NumberType, order !== ">");
  const isByColumn = /'fortran_order':\s*True/.test(header);
  return {
    name,
    rows,
    columns,
    at: (row, column) => read(isByColumn ? column * rows + row : row * columns + column),
  };
}

export const npy: Format = {
  recognises: (head) => head.toString("latin1", 0, MAGIC.length) === MAGIC,
  open: async (bytes, options) => arraysRecording("NumPy .npy", [await npyArray(bytes, "")], options),
};
