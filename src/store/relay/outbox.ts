import { readdir, rm, stat } from "node:fs/promises";
import { basename, join } from "node:path";
import { readRawSignal } from "../../core/signal/read-signal";
import type { Signal } from "../../core/signal/types";
import { readIfPresent } from "../base/files";
import { NewFile } from "../recordings/new-file";

const SEGMENT_BYTES = 2 ** 18;
const NAME_DIGITS = 12;
const EXTENSION = ".jsonl";

export interface Waiting {
  topic: string;
  block: Signal;
}

/** One file of the outbox. Only the oldest and the newest have their blocks in memory. */
interface Segment {
  path: string;
  bytes: number;
  waiting?: Waiting[];
  file?: NewFile;
}

/** A line that a power cut tore is skipped. The receiver marks its place as a gap. */
function readLines(text: string): Waiting[] {
  return text.split("\n").flatMap((line) => {
    try {
      const { topic, block } = JSON.parse(line) as Waiting;
      return { topic, block: readRawSignal(block) };
    } catch {
      return [];
    }
  });
}

/** One stream's blocks that have not been confirmed yet, on disk and in order. Await each call before the next. */
export class Outbox {
  private constructor(
    private readonly folder: string,
    private readonly mostBytes: number,
    private readonly segments: Segment[],
    private lastNumber: number,
  ) {}

  static async open(folder: string, mostBytes: number): Promise<Outbox> {
    const names = (await readdir(folder).catch(() => [])).filter((name) => /^\d+\.jsonl$/.test(name));
    const segments: Segment[] = [];
    for (const path of names.sort().map((name) => join(folder, name)))
      segments.push({ path, bytes: (await stat(path)).size });
    return new Outbox(folder, mostBytes, segments, parseInt(basename(segments.at(-1)?.path ?? "0")));
  }

  get bytes(): number {
    return this.segments.reduce((total, { bytes }) => total + bytes, 0);
  }

  /** Gives the number of bytes of the oldest blocks that had to make room. */
  async add(waiting: Waiting): Promise<number> {
    const line = Buffer.from(`${JSON.stringify(waiting)}\n`);
    const segment = await this.writable();
    segment.waiting!.push(waiting);
    segment.bytes += line.length;
    let dropped = 0;
    while (this.segments.length > 1 && this.bytes > this.mostBytes) dropped += await this.dropOldest();
    await segment.file!.append(line);
    return dropped;
  }

  /** The oldest blocks. It is empty when none is waiting. */
  async oldest(): Promise<readonly Waiting[]> {
    for (let first; (first = this.segments[0]); await this.dropOldest()) {
      first.waiting ??= readLines((await readIfPresent(first.path)) ?? "");
      if (first.waiting.length || first.file) return first.waiting;
    }
    return [];
  }

  /** Their file is deleted once all its blocks are confirmed. A restart before then sends some again. */
  confirm(confirmed: readonly Waiting[]): void {
    const waiting = this.segments[0]?.waiting;
    if (waiting?.[0] === confirmed[0]) waiting.splice(0, confirmed.length);
  }

  async close(): Promise<void> {
    await this.closeNewest();
    await this.oldest();
  }

  private async writable(): Promise<Segment> {
    const newest = this.segments.at(-1);
    if (newest?.file && newest.bytes < SEGMENT_BYTES) return newest;
    await this.closeNewest();
    const file = new NewFile(this.folder, String(++this.lastNumber).padStart(NAME_DIGITS, "0"), EXTENSION);
    this.segments.push({ path: file.path, bytes: 0, waiting: [], file });
    return this.segments.at(-1)!;
  }

  private async closeNewest(): Promise<void> {
    const newest = this.segments.at(-1);
    if (!newest?.file) return;
    // A failed write was reported when it happened.
    await newest.file.close().catch(() => {});
    newest.file = undefined;
    if (this.segments.length > 1) newest.waiting = undefined;
  }

  private async dropOldest(): Promise<number> {
    const { path, bytes } = this.segments.shift()!;
    await rm(path, { force: true });
    return bytes;
  }
}
