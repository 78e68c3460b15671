// The one reader of text: lines → fields → a layout → samples. Files and live streams differ only in how far it
// may look ahead before it settles the layout.
import { PulseError } from "../../core/errors";
import { finish, type Steps } from "../../core/give-way";
import { counted } from "../../core/text";
import type { ReadOptions } from "../recording";
import type { Rows } from "../rows";
import { isBlankRow, isComment } from "./cells";
import { valuedColumns } from "./columns";
import type { Fields, Header, Line, Syntax } from "./fields";
import { Frames } from "./frames";
import { findLayout, type Layout, sampleCount } from "./layout";
import { LayoutReader } from "./layout-reader";
import { looksDamaged, noLayout, textOf } from "./misfits";
import { detectSyntax } from "./syntax";

/** A file's layout is judged on its first rows, and its sampling on more. */
const ROWS_TO_JUDGE = 3000;
const FILE_LINES = 20_000;
const MOST_HEAD_CHARACTERS = 4 * 2 ** 20;
/** A live stream is first judged on this many lines, and then on half as many again each time. */
const LIVE_LINES = 48;
const GROWTH = 1.5;
/** A pulse can rise for a while as a clock does, but not for this long. Stamps over this time give the rate. */
const SURE_SECONDS = 2;
/** Fewer lines than this may be a banner, with the samples still to come. */
const LEAST_LINES = 8;
const LINES_A_STEP = 1000;

interface Settled {
  syntax: Syntax;
  layout: Layout;
  reader: LayoutReader;
}

type Judged = Omit<Settled, "reader"> & { fields: Fields[] };

export class TextReader {
  /** The lines that the layout was last judged on. */
  judged: Line[] = [];
  /** A file's first lines have all been added. `settleInSteps` must run before the next one is. */
  isReadyToSettle = false;
  private readonly frames: Frames;
  private settled?: Settled;
  /** Lines that no layout fits yet. */
  private head: Line[] = [];
  private headCharacters = 0;
  private nextTry: number;
  private lineNumber = 0;
  private readonly passedOver = { damaged: { count: 0, example: "" }, messages: { count: 0, example: "" } };

  constructor(
    private readonly rows: Rows,
    private options: ReadOptions,
    private readonly source: "file" | "live",
    private readonly header: Header = {},
  ) {
    this.frames = new Frames(rows);
    this.nextTry = source === "file" ? FILE_LINES : LIVE_LINES;
  }

  /** Whether the device counts its samples, so that every loss is known. */
  get hasFrames(): boolean {
    return this.frames.active;
  }

  /** How many lines are waiting for a layout. */
  get waiting(): number {
    return this.hasFrames ? 0 : this.head.length;
  }

  add(line: Line): void {
    if ((typeof line === "string" && this.frames.line(line)) || this.frames.active) return;
    if (this.settled) {
      const isRow = this.read(line, this.settled);
      // A live device may be given another sketch. A file's columns do not change.
      if (isRow && this.head.length) this.clearHead();
      if (isRow || this.source === "file") return;
    }
    this.head.push(line);
    this.headCharacters += typeof line === "string" ? line.length : line.cells.length;
    const isFull =
      this.head.length >= (this.source === "file" ? FILE_LINES : ROWS_TO_JUDGE) ||
      this.headCharacters > MOST_HEAD_CHARACTERS;
    if (isFull && this.source === "file") this.isReadyToSettle = true;
    else if (isFull) this.settleOrRefuse();
    else if (this.head.length >= this.nextTry) this.settleIfSure();
  }

  /** A live stream has been waiting for long enough: settles on what there is, or says what is wrong with it. */
  hurry(): void {
    const isBanner =
      this.head.length < LEAST_LINES &&
      !this.head.some((line) => /^[-+\s\d.,;]+$|[\ufffd]|.{200}/.test(textOf(line)));
    if (this.waiting && !isBanner && !(this.settled && this.head.length < LIVE_LINES / 2))
      this.settleOrRefuse();
  }

  /** Takes effect from the next line on. */
  configure(options: ReadOptions): void {
    const picksOthers = String(options.channels) !== String(this.options.channels);
    if (picksOthers && this.settled && !this.hasFrames) {
      // The lines that were judged set the new reader going, and their samples have been sent already.
      finish(this.settle(this.judged, finish(this.judge(this.judged, options)), options, false));
    }
    this.options = options;
  }

  end(): void {
    this.frames.end();
    if (this.hasFrames) return;
    if (!this.settled && (this.source === "file" || this.head.length)) this.settleOrRefuse();
    this.settled?.reader.end();
    const { damaged, messages } = this.passedOver;
    if (this.source === "live") return;
    if (damaged.count)
      this.rows.note(
        `${counted(damaged.count, "row")} could not be read as numbers (first at ${damaged.example}); among the samples they are gaps`,
      );
    if (messages.count)
      this.rows.note(
        `${counted(messages.count, "line")} of text among the samples were passed over (first at ${messages.example})`,
      );
  }

  /** Settles the layout on the lines that are waiting, and reads them. */
  *settleInSteps(judged?: Judged): Steps {
    const { head, options } = this;
    this.clearHead();
    this.isReadyToSettle = false;
    this.judged = head;
    yield* this.settle(head, judged ?? (yield* this.judge(head, options)), options, true);
  }

  private clearHead(): void {
    this.head = [];
    this.headCharacters = 0;
    this.nextTry = LIVE_LINES;
  }

  private *judge(head: readonly Line[], options: ReadOptions): Steps<Judged> {
    const syntax = detectSyntax(
      head.filter((line) => typeof line === "string"),
      options,
    );
    const fields: Fields[] = [];
    for (let at = 0; at < head.length && fields.length < ROWS_TO_JUDGE; at++)
      for (const row of this.split(head[at], syntax)) fields.push(row);
    yield;
    const layout = findLayout(fields, this.header, options, syntax.separator);
    if (!layout) throw noLayout(head, options);
    return { syntax, layout, fields };
  }

  private split(line: Line, syntax: Syntax): Fields[] {
    if (typeof line !== "string") return [line];
    // A comment may hold the heading, and is split as any line is; but one with names holds no samples.
    const fields = syntax(line);
    return fields[0]?.names && isComment(line) ? [] : fields;
  }

  private settleIfSure(): void {
    this.nextTry = Math.ceil(GROWTH * this.head.length);
    let judged;
    try {
      judged = finish(this.judge(this.head, this.options));
    } catch (error) {
      // More lines may still make sense of it.
      if (error instanceof PulseError) return;
      throw error;
    }
    const { groups, picked, statedRate } = judged.layout;
    const [{ series }] = picked;
    const { clock, values } = series;
    const seconds = clock
      ? values[clock.column].length * clock.step
      : sampleCount(series) / (this.options.rate ?? statedRate ?? NaN);
    if (Number.isNaN(seconds)) return;
    const areAllSignals = series.signals.length === valuedColumns(series.group.columns).length;
    const isPlain =
      groups.length === 1 &&
      !clock &&
      (areAllSignals || series.isPacket) &&
      sampleCount(series) >= LIVE_LINES / 2;
    if (isPlain || seconds >= SURE_SECONDS) this.settleOrRefuse(judged);
  }

  private settleOrRefuse(judged?: Judged): void {
    finish(this.settleInSteps(judged));
  }

  private *settle(
    head: readonly Line[],
    { syntax, layout, fields }: Judged,
    options: ReadOptions,
    isNew: boolean,
  ): Steps {
    const reader = new LayoutReader(layout, this.rows, this.header, fields, this.source === "live");
    const settled = { syntax, layout, reader };
    let left = reader.skipped;
    for (const [at, line] of head.entries()) {
      if (at % LINES_A_STEP === 0) yield;
      if (left <= 0) this.read(line, settled);
      else {
        left -= this.split(line, syntax).length;
        this.lineNumber++;
      }
    }
    this.settled?.reader.end();
    yield* reader.start(options, isNew);
    this.settled = settled;
  }

  /** False for a line that holds no samples. */
  private read(line: Line, settled: Settled): boolean {
    const { syntax, reader } = settled;
    this.lineNumber++;
    if (typeof line === "string" && syntax.separator && reader.readPlain(line, syntax.separator)) return true;
    const all = this.split(line, syntax);
    let isRow = all.length > 0;
    for (const fields of all) {
      if (!fields.names && isBlankRow(fields.cells)) continue;
      const outcome = reader.read(fields);
      if (outcome === "partial") this.passOver("damaged", line);
      if (outcome === "misfit") isRow = false;
    }
    return isRow || this.readMisfit(line, all, settled);
  }

  /** True for a blank line. */
  private readMisfit(line: Line, all: readonly Fields[], { layout, reader }: Settled): boolean {
    const text = textOf(line);
    if (!text) return true;
    const isHeading = layout.picked.every(
      ({ series, column }) => all[0]?.cells[column]?.trim() === series.group.columns[column].name,
    );
    if (isComment(text) || isHeading) return false;
    const isDamaged = looksDamaged(text, layout);
    if (isDamaged) reader.loseRow();
    this.passOver(isDamaged ? "damaged" : "messages", line);
    return false;
  }

  private passOver(kind: "damaged" | "messages", line: Line): void {
    const tally = this.passedOver[kind];
    if (tally.count++ === 0) tally.example = `line ${this.lineNumber}: "${textOf(line).slice(0, 40)}"`;
  }
}
