// MATLAB's level 5 MAT-file (its -v6 and -v7): a header, then elements that each have a type and a length.
import { promisify } from "node:util";
import { inflate } from "node:zlib";
import { PulseError } from "../../core/errors";
import { LIMITS } from "../../core/limits";
import { range } from "../../core/objects";
import { checkUnpacked } from "../bytes";
import type { Format } from "../recording";
import { arraysRecording, type NamedArray, numberReader, type NumberType } from "./arrays";

interface Element {
  type: number;
  data: Buffer;
}

const HEADER_BYTES = 128;
const MATRIX = 14;
const COMPRESSED = 15;
const NUMBER_TYPES: Record<number, NumberType | undefined> = {
  1: "i1",
  2: "u1",
  3: "i2",
  4: "u2",
  5: "i4",
  6: "u4",
  7: "f4",
  9: "f8",
  12: "i8",
  13: "u8",
};
const CLASSES = { cell: 1, struct: 2, firstNumeric: 6, lastNumeric: 15 };
const DEEPEST = 4;

const damaged = (): PulseError =>
  new PulseError("damaged file", "This MATLAB file is cut short or damaged. Save it again.");

function* elementsIn(data: Buffer, isLittleEndian: boolean): Generator<Element> {
  for (let at = 0; at + 8 <= data.length;) {
    const word = numberReader(data.subarray(at, at + 8), "u4", isLittleEndian);
    // Up to four bytes are packed into the tag itself.
    const isSmall = word(0) >>> 16 > 0;
    const [type, length, from] = isSmall
      ? [word(0) & 0xffff, word(0) >>> 16, at + 4]
      : [word(0), word(1), at + 8];
    if (from + length > data.length) throw damaged();
    yield { type, data: data.subarray(from, from + length) };
    at = isSmall ? at + 8 : from + (type === COMPRESSED ? length : 8 * Math.ceil(length / 8));
  }
}

function numbersIn(
  element: Element | undefined,
  isLittleEndian: boolean,
): { length: number; at(index: number): number } {
  const type = element && NUMBER_TYPES[element.type];
  if (!type || element.data.length < Number(type[1])) return { length: 0, at: () => NaN };
  return {
    length: Math.floor(element.data.length / Number(type[1])),
    at: numberReader(element.data, type, isLittleEndian),
  };
}

/** The numeric arrays in a matrix, which may be a structure or a cell array. `inside` is its name within one. */
function arraysIn(
  { type, data }: Element,
  isLittleEndian: boolean,
  depth: number,
  inside = "",
): NamedArray[] {
  const parts: Element[] = [];
  if (type === MATRIX && depth <= DEEPEST)
    for (const part of elementsIn(data, isLittleEndian)) if (parts.push(part) > LIMITS.columns) break;
  const [flags, dimensions, ownName, ...content] = parts;
  if (!ownName) return [];
  const name = inside || ownName.data.toString("latin1");
  const kind = numbersIn(flags, isLittleEndian).at(0) & 0xff;
  if (kind === CLASSES.cell)
    return content.flatMap((cell, index) =>
      arraysIn(cell, isLittleEndian, depth + 1, `${name}_${index + 1}`),
    );
  if (kind === CLASSES.struct) {
    const [nameLength, names, ...fields] = content;
    const width = numbersIn(nameLength, isLittleEndian).at(0);
    const fieldName = (index: number): string =>
      names.data.toString("latin1", index * width, (index + 1) * width).split("\0")[0];
    return fields.flatMap((field, index) => {
      // Only the first of an array of structures has its fields named here.
      const own = fieldName(index) && (depth === 0 ? fieldName(index) : `${name}_${fieldName(index)}`);
      return own ? arraysIn(field, isLittleEndian, depth + 1, own) : [];
    });
  }
  const [sizes, values] = [dimensions, content[0]].map((element) => numbersIn(element, isLittleEndian));
  const [rows = 1, columns = 1, ...more] = range(Math.min(sizes.length, 32))
    .map(sizes.at)
    .filter((size) => size !== 1);
  const isNumeric = kind >= CLASSES.firstNumeric && kind <= CLASSES.lastNumeric;
  if (!isNumeric || more.length || rows < 1 || rows * columns !== values.length) return [];
  return [{ name, rows, columns, at: (row, column) => values.at(column * rows + row) }];
}

export const matlab: Format = {
  recognises: (head) =>
    head.length >= HEADER_BYTES &&
    /^(\0\x01IM|\x01\0MI)$/.test(head.toString("latin1", HEADER_BYTES - 4, HEADER_BYTES)), // eslint-disable-line no-control-regex
  async open(bytes, options) {
    checkUnpacked(bytes.size);
    const file = await bytes.read(0, bytes.size);
    const isLittleEndian = file.toString("latin1", HEADER_BYTES - 2, HEADER_BYTES) === "IM";
    const arrays: NamedArray[] = [];
    let unpacked = 0;
    for (const element of elementsIn(file.subarray(HEADER_BYTES), isLittleEndian)) {
      let variable: Element | undefined = element;
      if (element.type === COMPRESSED) {
        const data = await promisify(inflate)(element.data, { maxOutputLength: LIMITS.unpackedBytes }).catch(
          (error: unknown) => {
            if (error instanceof RangeError) checkUnpacked(Infinity);
            throw damaged();
          },
        );
        checkUnpacked((unpacked += data.length));
        [variable] = elementsIn(data, isLittleEndian);
      }
      if (variable && arrays.push(...arraysIn(variable, isLittleEndian, 0)) > LIMITS.columns) break;
    }
    return arraysRecording("MATLAB", arrays, options);
  },
};
