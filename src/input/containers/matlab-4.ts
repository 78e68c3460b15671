// MATLAB's level 4 MAT-file: matrices one after another, each with five numbers and a name before it.
import { checkUnpacked } from "../bytes";
import type { Format } from "../recording";
import { arraysRecording } from "./arrays";
import { damagedMatlab } from "./matlab";
import {
  checkVariableCount,
  matrixOf,
  numberReader,
  type NumberType,
  textsOfCodes,
  type Variable,
} from "./variables";

interface Heading {
  name: string;
  isLittleEndian: boolean;
  type: NumberType;
  kind: number;
  rows: number;
  columns: number;
  isComplex: boolean;
  dataAt: number;
}

const HEADING_BYTES = 20;
const NUMBER_TYPES: NumberType[] = ["f8", "f4", "i4", "i2", "u2", "u1"];
const KINDS = { numbers: 0, text: 1, sparse: 2 };

function headingAt(file: Buffer, at: number): Heading | undefined {
  if (at + HEADING_BYTES > file.length) return undefined;
  for (const isLittleEndian of [true, false]) {
    const [code, rows, columns, imaginary, nameLength] = [0, 1, 2, 3, 4].map(
      numberReader(file.subarray(at), "u4", isLittleEndian),
    );
    // The code's decimal digits are the byte order, a zero, the type of number and the kind of matrix.
    const digits = code - (isLittleEndian ? 0 : 1000);
    const [type, kind] = [NUMBER_TYPES[Math.floor(digits / 10)], digits % 10];
    const dataAt = at + HEADING_BYTES + nameLength;
    if (!type || kind > KINDS.sparse || imaginary > 1 || dataAt > file.length) continue;
    const [, name] = /^([A-Za-z_][ -~]*)\0+$/.exec(file.toString("latin1", at + HEADING_BYTES, dataAt)) ?? [];
    if (name) return { name, isLittleEndian, type, kind, rows, columns, isComplex: imaginary === 1, dataAt };
  }
}

export const matlab4: Format = {
  recognises: (head) => headingAt(head, 0) !== undefined,
  async open(bytes, options) {
    checkUnpacked(bytes.size);
    const file = await bytes.read(0, bytes.size);
    const variables: Variable[] = [];
    for (let at = 0; at < file.length;) {
      const heading = headingAt(file, at);
      if (!heading) throw damagedMatlab();
      const { name, isLittleEndian, type, kind, rows, columns, isComplex, dataAt } = heading;
      at = dataAt + rows * columns * Number(type[1]) * (isComplex ? 2 : 1);
      if (at > file.length) throw damagedMatlab();
      const read = numberReader(file.subarray(dataAt, at), type, isLittleEndian);
      const variable: Variable = { path: [name] };
      if (kind === KINDS.text) variable.texts = textsOfCodes(rows, rows * columns, read);
      if (kind === KINDS.numbers && !isComplex)
        variable.numbers = matrixOf([rows, columns], "by column", read);
      checkVariableCount(variables.push(variable));
    }
    return arraysRecording("MATLAB 4", variables, options);
  },
};
