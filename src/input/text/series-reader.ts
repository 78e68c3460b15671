import { differences, maximum } from "../../core/maths/descriptive";
import { unique } from "../../core/objects";
import { isOtherName } from "../../core/signal/channel-names";
import { filledWidth, isMissing } from "./cells";
import { type Column, valuedColumns } from "./columns";
import { EvenGrid, type RowSink } from "./even-grid";
import { isCutShort, RecentRange } from "./glue-guard";
import { markerCode } from "./markers";
import type { Series } from "./series";
import { StampMender } from "./stamps";

/** "partial" is a row with a cell that is neither a number nor marked as missing. */
export type LineFit = "sound" | "partial" | "misfit";

/** A counter that jumps further has started again, or is damaged. */
const LONGEST_SKIP = 100_000;
/** A row with more numbers than the others is sound if no channel moves this many times its largest step. */
const STEP_ALLOWANCE = 3;

interface Row {
  values: number[];
  stamp: number;
  count: number;
}

const copyOf = ({ values, stamp, count }: Row): Row => ({ values: values.slice(), stamp, count });

/** Turns the rows of one series into samples. */
export class SeriesReader {
  /** Where the series has a clock. */
  readonly grid?: EvenGrid;
  private readonly columns: Column[];
  /** The first column that holds a value, and one past the last. */
  private readonly first: number;
  private readonly width: number;
  private readonly largestSteps: number[];
  private readonly range?: RecentRange;
  /** Each channel's marker code, if any has one. */
  private readonly markers?: (number | undefined)[];
  /** The place among the channels of the one that begins the line. */
  private readonly leading: number;
  /** Filled again for each line, since making a row costs more than reading it. */
  private readonly row: Row;
  /** The last row that was accepted. */
  private readonly previous: Row;
  /** The port was opened in the middle of the first line. */
  private isCutShort: boolean;
  /** A row that only the next can show to be damaged. */
  private suspect?: Row;
  /** Damaged rows since the last sound one. At the very end they are a footer, or half a line. */
  private damaged = 0;

  /** `channels` are the columns to read. Only text that came over a wire can have lines glued together. */
  constructor(
    readonly series: Series,
    private readonly channels: readonly number[],
    private readonly out: RowSink,
    { note, isSerial, origin }: { note(text: string): void; isSerial: boolean; origin?: number },
  ) {
    const { group, values, clock, signals, isPacket, hasOwnClock } = series;
    this.columns = group.columns;
    const valued = hasOwnClock ? [clock!.column, ...signals] : valuedColumns(group.columns);
    this.first = valued[0];
    this.leading = channels.indexOf(0);
    this.width = (isPacket ? signals[0] : valued.at(-1)!) + 1;
    this.largestSteps = channels.map((column) => maximum(differences(values[column]).map(Math.abs)));
    const markers = channels.map((column) =>
      isPacket || isOtherName(group.columns[column].name) ? undefined : markerCode(values[column]),
    );
    const codes = unique(markers.filter((code) => code !== undefined));
    if (codes.length) {
      this.markers = markers;
      note(`${codes.join(" and ")} recurs far outside the samples, and was taken out as a marker`);
    }
    this.row = { values: channels.map(() => NaN), stamp: NaN, count: NaN };
    this.previous = copyOf(this.row);
    if (isSerial && channels.includes(0) && !group.names?.[0]) this.range = new RecentRange();
    this.isCutShort =
      isSerial && channels[0] === 0 && !group.names && !group.hasTitles && isCutShort(values[0]);
    if (clock && origin !== undefined) this.grid = new EvenGrid(new StampMender(clock, origin, note), out);
  }

  read(cells: readonly string[]): LineFit {
    const { columns, channels, first, row } = this;
    const { clock, counter, isPacket, hasOwnClock } = this.series;
    if (hasOwnClock && !cells[first]?.trim()) return "sound";
    if (cells.length < this.width) return "misfit";
    row.stamp = this.grid ? columns[clock!.column].read(cells[clock!.column]) : 0;
    if (Number.isNaN(row.stamp)) return "misfit";
    if (isPacket) return this.readPacket(cells);

    if (counter !== undefined) row.count = columns[counter].read(cells[counter]);
    const { values } = row;
    let isWhole = true;
    for (let channel = 0; channel < channels.length; channel++) {
      values[channel] = columns[channels[channel]].read(cells[channels[channel]]);
      if (Number.isNaN(values[channel])) isWhole = false;
    }
    // A word where the first value belongs makes a row a remark, such as "Total", even if numbers follow.
    const isFirstKnown = first === clock?.column || (isWhole && first === channels[0]);
    if (
      (!isFirstKnown && this.isUnreadable(cells, first)) ||
      (cells.length > columns.length && this.isTwoLines(cells, values))
    )
      return "misfit";
    this.offer(row);
    return !isWhole && channels.some((column) => this.isUnreadable(cells, column)) ? "partial" : "sound";
  }

  /** As `read`, for a row of which every column is a number. */
  readNumbers(numbers: readonly number[]): void {
    const { channels, row } = this;
    const { clock, counter } = this.series;
    if (clock) row.stamp = numbers[clock.column];
    if (counter !== undefined) row.count = numbers[counter];
    for (let channel = 0; channel < channels.length; channel++)
      row.values[channel] = numbers[channels[channel]];
    this.offer(row);
  }

  /** A damaged line has taken the place of a row. */
  loseRow(): void {
    this.release();
    this.damaged++;
  }

  end(): void {
    this.release();
    this.grid?.end();
  }

  private isUnreadable(cells: readonly string[], column: number): boolean {
    return Number.isNaN(this.columns[column].read(cells[column])) && !isMissing(cells[column] ?? "");
  }

  private readPacket(cells: readonly string[]): LineFit {
    const [from] = this.channels;
    const run = cells.slice(from, this.series.packetEnd ?? filledWidth(cells));
    const samples = run.map(this.columns[from].read);
    if (samples.some((value, i) => Number.isNaN(value) && !isMissing(run[i]))) return "misfit";
    this.damaged *= samples.length;
    for (const value of samples) this.accept({ values: [value], stamp: this.row.stamp, count: NaN });
    return "sound";
  }

  private isTwoLines(cells: readonly string[], values: number[]): boolean {
    const extra = cells.slice(this.columns.length).filter((cell) => /^\s*[-+]?\d/.test(cell)).length;
    const jumps = (value: number, channel: number): boolean =>
      Math.abs(value - this.previous.values[channel]) > STEP_ALLOWANCE * this.largestSteps[channel];
    return extra > 1 || (extra === 1 && values.some(jumps));
  }

  private skippedBefore({ count }: Row): number {
    const skipped = count - this.previous.count - 1;
    return !this.grid && skipped > 0 && skipped <= LONGEST_SKIP ? Math.round(skipped) : 0;
  }

  /** A marker in a row that has more to it stands in a sample's place. */
  private isOnlyMarker({ values }: Row): boolean {
    for (const [channel, code] of this.markers!.entries()) {
      if (values[channel] !== code) continue;
      if (this.columns.length === 1) return true;
      values[channel] = NaN;
    }
    return false;
  }

  private looksGlued({ values }: Row): boolean {
    return this.range?.looksGlued(values[this.leading]) ?? false;
  }

  /** A real jump lasts, and after a real skip the counter goes on from there. */
  private confirms(row: Row, suspect: Row): boolean {
    if (!this.looksGlued(suspect)) return row.count > suspect.count;
    return Math.abs(row.values[this.leading] / suspect.values[this.leading] - 1) < 1 / 2;
  }

  private offer(row: Row): void {
    if (this.isCutShort) return void (this.isCutShort = false);
    if (this.markers && this.isOnlyMarker(row)) return;
    const { suspect } = this;
    if (!suspect && (this.looksGlued(row) || this.skippedBefore(row) > this.damaged)) {
      this.suspect = copyOf(row);
      return;
    }
    if (suspect && !this.confirms(row, suspect)) {
      this.suspect = undefined;
      this.damaged++;
    }
    this.release();
    this.accept(row);
  }

  private release(): void {
    const { suspect } = this;
    this.suspect = undefined;
    if (suspect) this.accept(suspect);
  }

  private accept(row: Row): void {
    // With a clock, the stamps show what is missing.
    const lost = this.grid ? 0 : this.skippedBefore(row) || this.damaged;
    if (lost) this.out.lose(lost);
    this.damaged = 0;
    this.previous.count = row.count;
    for (let channel = 0; channel < row.values.length; channel++)
      this.previous.values[channel] = row.values[channel];
    this.range?.add(row.values[this.leading]);
    if (this.grid) this.grid.add(row.stamp, row.values.slice());
    else this.out.add(row.values);
  }
}
