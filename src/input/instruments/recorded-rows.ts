// The rows of the recorder's CSV, read from their bytes. A night has millions, and a string for each would take seconds.
import { range } from "../../core/objects";
import type { Span } from "../../core/signal/types";
import { parseNumber } from "../text/cells";

const [LINE_FEED, RETURN, COMMA, MINUS, POINT, ZERO] = [..."\n\r,-.0"].map((sign) => sign.charCodeAt(0));
/** A whole number of so many digits is exact, and so its quotient by a power of ten is rounded only once. */
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Float64Array.from(range(EXACT_DIGITS + 1), (power) => Number(`1e${power}`));
/** The header, and the row of names. */
const LINES_ABOVE = 2;

function numberIn(bytes: Buffer, from: number, to: number): number {
  const first = bytes[from] === MINUS ? from + 1 : from;
  let whole = 0;
  let point = -1;
  let at = first;
  for (; at < to; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >= 0 && digit <= 9) whole = 10 * whole + digit;
    else if (bytes[at] === POINT && point < 0) point = at;
    else break;
  }
  const digits = to - first - (point < 0 ? 0 : 1);
  if (at < to || digits < 1 || digits > EXACT_DIGITS) return parseNumber(bytes.toString("utf8", from, to));
  const size = point < 0 ? whole : whole / POWERS_OF_TEN[to - point - 1];
  return first > from ? -size : size;
}

export class RecordedRows {
  /** The spans of the rows that were marked as lying in a gap. */
  readonly gaps: Span[] = [];
  private linesAbove = LINES_ABOVE;
  private position = 0;
  private tornLines = 0;
  /** Where each cell of a line ends: the time, each channel, and the mark of a gap. */
  private readonly cellEnds: Int32Array;
  private columns: Float64Array[];
  private count = 0;

  /** `picked` are the places of the wanted channels among the file's `channelCount`. */
  constructor(
    channelCount: number,
    private readonly picked: readonly number[],
    private readonly clock: { start: number; rate: number },
  ) {
    this.cellEnds = new Int32Array(channelCount + 2);
    this.columns = picked.map(() => new Float64Array(1));
  }

  /** The samples of some whole lines, by channel. */
  read(lines: Buffer): Float64Array[] {
    const { cellEnds } = this;
    let lineStart = 0;
    let commas = 0;
    this.count = 0;
    for (let at = 0; at <= lines.length; at++) {
      const byte = at < lines.length ? lines[at] : LINE_FEED;
      if (byte > COMMA) continue;
      if (byte === COMMA && commas < cellEnds.length) cellEnds[commas++] = at;
      if (byte !== LINE_FEED && byte !== RETURN) continue;
      if (at > lineStart) this.readLine(lines, commas, at);
      lineStart = at + 1;
      commas = 0;
    }
    return this.columns.map((column) => column.slice(0, this.count));
  }

  private readLine(bytes: Buffer, commas: number, end: number): void {
    if (this.linesAbove > 0) return void this.linesAbove--;
    const { cellEnds, picked } = this;
    const markAt = cellEnds[cellEnds.length - 2] + 1;
    // A line that lacks its last cell was torn. At the end of the file it is dropped; elsewhere it is a gap.
    if (commas !== cellEnds.length - 1 || markAt === end) return void this.tornLines++;
    this.makeRoom(this.tornLines + 1);
    for (; this.tornLines > 0; this.tornLines--, this.position++, this.count++)
      for (const column of this.columns) column[this.count] = NaN;
    for (let i = 0; i < picked.length; i++)
      this.columns[i][this.count] = numberIn(bytes, cellEnds[picked[i]] + 1, cellEnds[picked[i] + 1]);
    if (bytes[markAt] !== ZERO || end > markAt + 1) this.markGap();
    this.count++;
    this.position++;
  }

  private makeRoom(rows: number): void {
    if (this.count + rows <= this.columns[0].length) return;
    this.columns = this.columns.map((column) => {
      const larger = new Float64Array(2 * (this.count + rows));
      larger.set(column);
      return larger;
    });
  }

  private markGap(): void {
    const { start, rate } = this.clock;
    const [from, to] = [start + this.position / rate, start + (this.position + 1) / rate];
    const last = this.gaps.at(-1);
    if (last?.to === from) last.to = to;
    else this.gaps.push({ from, to });
  }
}
