import { differences, maximum } from "../../core/maths/descriptive";
import { unique } from "../../core/objects";
import { isOtherName } from "../../core/signal/channel-names";
import { filledWidth, isMissing } from "./cells";
import { type Column, valuedColumns } from "./columns";
import { EvenGrid, type RowSink } from "./even-grid";
import { RecentRange } from "./glue-guard";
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
  private previous?: Row;
  /** One that is done with, to be filled again: making a row costs more than reading it. */
  private spare?: Row;
  /** A row that only the next can show to be damaged. */
  private suspect?: Row;
  /** Damaged rows since the last sound one. At the very end they are a footer, or half a line. */
  private damaged = 0;

  /** `channels` are the columns to read. Only text that came over a wire can have lines glued together. */
  constructor(
    readonly series: Series,
    private readonly channels: readonly number[],
    private readonly out: RowSink,
    { note, mayBeGlued, origin }: { note(text: string): void; mayBeGlued: boolean; origin?: number },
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
    if (mayBeGlued && channels.includes(0) && !group.names?.[0]) this.range = new RecentRange();
    if (clock && origin !== undefined) this.grid = new EvenGrid(new StampMender(clock, origin, note), out);
  }

  read(cells: readonly string[]): LineFit {
    const { columns, channels, first } = this;
    const { clock, counter, isPacket, hasOwnClock } = this.series;
    if (hasOwnClock && !cells[first]?.trim()) return "sound";
    if (cells.length < this.width) return "misfit";
    const stamp = this.grid ? columns[clock!.column].read(cells[clock!.column]) : 0;
    const count = counter === undefined ? NaN : columns[counter].read(cells[counter]);
    if (Number.isNaN(stamp)) return "misfit";
    if (isPacket) return this.readPacket(cells, stamp);

    const row = this.newRow(stamp, count);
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
    const { clock, counter } = this.series;
    const row = this.newRow(
      clock ? numbers[clock.column] : 0,
      counter === undefined ? NaN : numbers[counter],
    );
    for (let channel = 0; channel < this.channels.length; channel++)
      row.values[channel] = numbers[this.channels[channel]];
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

  private newRow(stamp: number, count: number): Row {
    const row = this.spare ?? { values: this.channels.map(() => NaN), stamp, count };
    this.spare = undefined;
    row.stamp = stamp;
    row.count = count;
    return row;
  }

  private isUnreadable(cells: readonly string[], column: number): boolean {
    return Number.isNaN(this.columns[column].read(cells[column])) && !isMissing(cells[column] ?? "");
  }

  private readPacket(cells: readonly string[], stamp: number): LineFit {
    const [from] = this.channels;
    const run = cells.slice(from, this.series.packetEnd ?? filledWidth(cells));
    const samples = run.map(this.columns[from].read);
    if (samples.some((value, i) => Number.isNaN(value) && !isMissing(run[i]))) return "misfit";
    this.damaged *= samples.length;
    for (const value of samples) this.accept({ values: [value], stamp, count: NaN });
    return "sound";
  }

  private isTwoLines(cells: readonly string[], values: number[]): boolean {
    const extra = cells.slice(this.columns.length).filter((cell) => /^\s*[-+]?\d/.test(cell)).length;
    const jumps = (value: number, channel: number): boolean =>
      Math.abs(value - (this.previous?.values[channel] ?? value)) >
      STEP_ALLOWANCE * this.largestSteps[channel];
    return extra > 1 || (extra === 1 && values.some(jumps));
  }

  private skippedBefore({ count }: Row, previous = this.previous): number {
    const skipped = count - (previous?.count ?? NaN) - 1;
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
    if (this.markers && this.isOnlyMarker(row)) return;
    const { suspect } = this;
    if (!suspect && (this.looksGlued(row) || this.skippedBefore(row) > this.damaged)) {
      this.suspect = row;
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
    // A grid keeps its rows.
    if (!this.grid) this.spare = this.previous;
    this.previous = row;
    this.range?.add(row.values[this.leading]);
    if (this.grid) this.grid.add(row.stamp, row.values);
    else this.out.add(row.values);
  }
}
