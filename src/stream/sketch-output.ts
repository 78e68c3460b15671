import { groupBy, unique } from "../objects";
import { GlueGuard, isCutShort } from "./glue-guard";
import type { Reading } from "./parse-line";
import type { Rows } from "./rows";

const LINES_TO_SETTLE = 8;
const LINES_TO_CHANGE = 24;
const CHATTER_AFTER = 3;
const TEXTS_REMEMBERED = 32;

const shapeOf = ({ names, values }: Reading): string => names?.join("\n") ?? String(values.length);

/**
 * The lines of any sketch. The first few settle what a row looks like; after that, a line that looks
 * different is one lost sample, until so many agree that the sketch must have changed.
 */
export class SketchOutput {
  private guard?: GlueGuard;
  private columns: string[] = [];
  private named = false;
  private shape = "";
  /** The row so far, for sketches that print each channel on a line of its own. */
  private parts?: Map<string, number>;
  /** Lines that are not yet judged. One that could not be read is undefined. */
  private waiting: (Reading | undefined)[] = [];
  private heading: string[] = [];
  private readonly texts = new Map<string, number>();

  constructor(private readonly rows: Rows) {}

  reading(reading: Reading): void {
    if (this.guard && this.fits(reading)) return this.accept(reading);
    this.waiting.push(reading);
    if (
      this.waiting.filter(Boolean).length >=
      (this.guard ? LINES_TO_CHANGE : LINES_TO_SETTLE * (reading.names?.length === 1 ? 3 : 1))
    )
      this.settle();
  }

  /** A banner, a heading or garbage. */
  text(text: string): void {
    if (!this.guard && this.waiting.length <= 1 && /^[\p{L}_][\p{L}\d_,;\t ()-]*$/u.test(text))
      this.heading = text.split(/[,;\t]/.test(text) ? /\s*[,;\t]\s*/ : / +/).filter(Boolean);
    if (!this.guard && this.waiting.length === 0) return;
    // A message that keeps coming, such as "Beat!", has not taken a sample's place.
    const isMessage =
      /^\p{L}{3,}[\p{L} !.]*$/u.test(text) && !/^(nan|inf|ovf)$/i.test(text) && text.length < 80;
    const times = isMessage ? (this.texts.get(text) ?? 0) + 1 : 0;
    if (isMessage && (times > 1 || this.texts.size < TEXTS_REMEMBERED)) this.texts.set(text, times);
    if (times > CHATTER_AFTER) return;
    if (!this.guard) {
      if (this.waiting.length < 4 * LINES_TO_CHANGE) this.waiting.push(undefined);
      return;
    }
    this.guard.release();
    this.rows.lose(1);
  }

  end(): void {
    if (!this.guard && this.waiting.length) this.settle();
    this.guard?.release();
  }

  private fits(reading: Reading): boolean {
    if (this.parts) return reading.names?.length === 1 && this.columns.includes(reading.names[0]);
    if (this.named)
      return (
        !!reading.names &&
        (shapeOf(reading) === this.shape || this.columns.every((name) => reading.names!.includes(name)))
      );
    return !reading.names && reading.values.length === this.columns.length;
  }

  private accept(reading: Reading): void {
    if (this.waiting.length) this.loseWaiting();
    if (!this.parts)
      return this.guard!.add(
        this.named
          ? this.columns.map((name) => reading.values[reading.names!.indexOf(name)])
          : reading.values,
      );
    const [name] = reading.names!;
    if (name === this.columns[0] && this.parts.size) {
      this.parts.clear();
      this.rows.lose(1);
    }
    this.parts.set(name, reading.values[0]);
    if (this.parts.size < this.columns.length) return;
    this.guard!.add(this.columns.map((column) => this.parts!.get(column)!));
    this.parts.clear();
  }

  /** A side value such as "BPM: 72" among the samples is no loss. */
  private loseWaiting(): void {
    const isAside = (reading?: Reading): boolean =>
      !!reading?.names?.every(
        (name) =>
          name.length > 1 &&
          !this.columns.some((column) => column && (name.endsWith(column) || column.endsWith(name))),
      );
    const count = this.waiting.splice(0).filter((reading) => !isAside(reading)).length;
    if (count === 0) return;
    this.guard!.release();
    this.rows.lose(count);
  }

  private settle(): void {
    const lines = this.waiting.splice(0);
    const readings = lines.filter((line) => line !== undefined);
    const shapes = [...groupBy(readings.toReversed(), shapeOf).values()].sort((a, b) => b.length - a.length);
    const [usual] = shapes[0];
    const inTurn = shapes
      .filter((group) => group[0].names?.length === 1 && group.length >= Math.max(2, shapes[0].length - 1))
      .flat();
    const single = unique(
      readings.filter((reading) => inTurn.includes(reading)).map(({ names }) => names![0]),
    );
    const columns =
      single.length > 1
        ? single
        : (usual.names ??
          (this.heading.length === usual.values.length ? this.heading : usual.values.map(() => "")));
    this.guard?.release();
    this.rows.announce({ columns });
    Object.assign(this, {
      columns,
      named: !!usual.names,
      shape: shapeOf(usual),
      parts: single.length > 1 ? new Map() : undefined,
      guard: new GlueGuard(this.rows),
    });
    // The port may have been opened in the middle of a line.
    const following = readings
      .slice(1)
      .filter((reading) => this.fits(reading))
      .map(({ values }) => values[0]);
    if (!usual.names && isCutShort(readings[0].values[0], following)) lines.shift();
    for (const line of lines.slice(
      Math.max(
        0,
        lines.findIndex((first) => first && this.fits(first)),
      ),
    )) {
      if (line && this.fits(line)) this.accept(line);
      else this.waiting.push(line);
    }
  }
}
