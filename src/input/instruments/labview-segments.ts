// NI's "LabVIEW Measurement" text file: a file header, then segments that may each have a header and a row of names.
import { type Decimal, parseClock, parseNumber } from "../text/cells";

export interface LvmChannel {
  name: string;
  column: number;
  /** The X column that goes with it. */
  xColumn: number;
  /** Its Delta_X, X0 and time of day, all in seconds. NaN where they are not given. */
  step: number;
  x0: number;
  timeOfDay: number;
  isOverTime: boolean;
}

/** A separator in a name is written as a backslash and its code. */
const unescaped = (name: string): string =>
  name.trim().replace(/\\([0-9A-F]{2})/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)));

/** Follows the headers through a file's lines. */
export class LvmSegments {
  /** Of the latest segment. */
  channels: LvmChannel[] = [];
  count = 0;
  readonly decimal: Decimal;
  private readonly separator: string;
  private readonly fields = new Map<string, string[]>();
  private heading: string[] = [];
  private isInHeader = true;
  private isSpecial = false;

  constructor(head: readonly string[]) {
    const top = head.slice(0, 60).join("\n");
    this.separator = /^Writer_Version([\t,;])/m.exec(top)?.[1] ?? "\t";
    // Version 1 files do not say which decimal mark they use.
    const stated = /^Decimal_Separator.(.)/m.exec(top)?.[1];
    this.decimal =
      (stated ?? (this.separator !== "," && /^Delta_X.\d+,/m.test(top) ? "," : ".")) === "," ? "," : ".";
  }

  /** The cells of a line of samples. Any other line gives none. */
  cellsOf(line: string): string[] | undefined {
    if (line.startsWith("***")) this.isSpecial = line.startsWith("***Start_Special");
    if (this.isSpecial) return undefined;
    const cells = line.split(this.separator);
    const [key] = cells;
    if (/^[A-Z]/.test(key) && !/^(NaN|Inf)/.test(key)) {
      if (key === "X_Value") this.heading = cells.map(unescaped);
      else this.fields.set(key, cells);
      this.isInHeader = true;
    }
    const hasSamples =
      (!key.trim() || Number.isFinite(this.numberIn(key))) &&
      cells.some((cell, column) => column > 0 && cell.trim());
    if (!hasSamples || this.heading.length === 0) return undefined;
    if (this.isInHeader) this.beginSegment();
    return cells;
  }

  numberIn(cell: string | undefined): number {
    return parseNumber(cell, this.decimal);
  }

  private beginSegment(): void {
    this.isInHeader = false;
    this.count++;
    const columns = this.heading.flatMap((name, column) =>
      column > 0 && name && name !== "X_Value" && name !== "Comment" ? column : [],
    );
    this.channels = columns.map((column, index) => {
      const field = (key: string): string => {
        const filled =
          this.fields
            .get(key)
            ?.slice(1)
            .filter((cell) => cell.trim()) ?? [];
        return filled[index] ?? filled[0] ?? "";
      };
      return {
        name: this.heading[column],
        column,
        xColumn: this.heading.lastIndexOf("X_Value", column),
        step: this.numberIn(field("Delta_X")),
        x0: this.numberIn(field("X0")),
        timeOfDay: parseClock(field("Time").slice(0, 18)),
        isOverTime: !/freq/i.test(field("X_Dimension")),
      };
    });
  }
}
