import { createReadStream } from "node:fs";
import { mkdir, open, readdir, rename } from "node:fs/promises";
import { basename, dirname } from "node:path";
import { createInterface } from "node:readline";
import { PulseError } from "../../core/errors";
import { fileError } from "../../core/file-error";
import { parseStored, storedReader, storedSchema } from "../../core/format/schema";
import { FORMAT_VERSION } from "../../core/format/version";
import { giveWay } from "../../core/give-way";
import { isNumber, isObject } from "../../core/objects";
import { stamp, stampOf, writeAtomically } from "../base/files";
import { type Entry, readFeatures } from "./entry";

/** Rows that a person removed together share a `batch`, and are brought back together. */
export type Removal = { remove: number; batch?: string };
/** An entry replaces an earlier one with its id, unless it `isNew`: two writers may have chosen the same id. */
export type Change = (Entry & { isNew?: true }) | Removal;

const FORMAT = "pulse-dataset";
const HEADER = `${JSON.stringify({ format: FORMAT, formatVersion: FORMAT_VERSION })}\n`;
const NEWLINE = 0x0a;
const WRITE_CHARACTERS = 2 ** 16;
const checkHeader = storedReader(storedSchema(FORMAT, {}));

const asLine = (change: Change): string => `${JSON.stringify(change)}\n`;

/** Undefined for a header. It throws on a line that is neither that nor a change. */
function readLine(line: string, path: string): Change | undefined {
  const value = parseStored(line, path);
  if (!isObject(value)) throw new Error("not an object");
  if ("format" in value) {
    checkHeader(value, path);
    return undefined;
  }
  if (isNumber(value.remove)) return value as Removal;
  const { id, signal, meta, features, steps } = value;
  if (!isNumber(id) || typeof signal !== "string" || !isObject(meta) || !isObject(features))
    throw new Error("no row");
  if (!Array.isArray(steps) || !steps.every(isObject)) throw new Error("no steps");
  return { ...(value as unknown as Entry), features: readFeatures(features) };
}

/** A dataset on disk: a header, then one JSON line a change. Lines are added, and never cut off. */
export class Journal {
  /** The numbers of the lines that could not be read. They stay in the file. */
  damaged: number[] = [];
  /** The file as this object last read or wrote it. */
  private known?: string;

  constructor(readonly path: string) {}

  /** Whether the file has to be read, because an editor, a backup or another Node-RED has changed it. */
  async hasChanged(): Promise<boolean> {
    return this.known !== (await stampOf(this.path));
  }

  async *read(): AsyncGenerator<Change> {
    const found = await stampOf(this.path);
    this.known = undefined;
    this.damaged = [];
    let lineNumber = 0;
    let understood = 0;
    const input = found ? createReadStream(this.path) : undefined;
    try {
      for await (const line of input ? createInterface({ input, crlfDelay: Infinity }) : []) {
        lineNumber++;
        if (!line.trim()) continue;
        let change: Change | undefined;
        try {
          change = readLine(line, this.path);
          understood++;
        } catch (error) {
          if (error instanceof PulseError && error.status === "newer format") throw error;
          this.damaged.push(lineNumber);
        }
        if (change) yield change;
        await giveWay();
      }
    } catch (error) {
      throw fileError(error, "read", this.path);
    } finally {
      input?.destroy();
    }
    if (this.damaged.length && !understood)
      throw new PulseError(
        "damaged file",
        `${this.path} is not valid: no line of it belongs to a dataset. Restore it from a backup, or move it away.`,
      );
    this.known = found;
  }

  async append(changes: readonly Change[]): Promise<void> {
    const expected = this.known;
    this.known = undefined;
    try {
      await mkdir(dirname(this.path), { recursive: true });
      const file = await open(this.path, "a+");
      try {
        const before = await file.stat();
        const { buffer: last } = await file.read(Buffer.alloc(1), 0, 1, Math.max(0, before.size - 1));
        const opening = before.size === 0 ? HEADER : last[0] === NEWLINE ? "" : "\n";
        const bytes = Buffer.from(opening + changes.map(asLine).join(""));
        await file.writeFile(bytes);
        await file.datasync();
        const after = await file.stat();
        const wasAsKnown = expected === stamp(before) || (expected === "" && before.size === 0);
        if (wasAsKnown && after.size === before.size + bytes.length) this.known = stamp(after);
      } finally {
        await file.close();
      }
    } catch (error) {
      throw fileError(error, "write", this.path);
    }
  }

  /** Replaces the file with `changes`, unless it holds anything that was not just read. */
  async compact(changes: Iterable<Change>): Promise<void> {
    if (this.damaged.length) return;
    // It only saves space, so a full disk or a second writer is no reason to refuse the dataset.
    await writeAtomically(this.path, this.pieces(changes)).catch(() => {});
  }

  /** The old rows stay beside it, under a name with the time. */
  async setAside(): Promise<void> {
    if (!(await stampOf(this.path))) return;
    // The newest must have the highest number, even after the clock has stepped back.
    const time = Math.max(Date.now(), ...(await this.timesSetAside()).map((earlier) => earlier + 1));
    await rename(this.path, `${this.path}.${time}.bak`);
  }

  async lastSetAside(): Promise<Journal | undefined> {
    const times = await this.timesSetAside();
    return times.length ? new Journal(`${this.path}.${Math.max(...times)}.bak`) : undefined;
  }

  private async timesSetAside(): Promise<number[]> {
    const prefix = basename(this.path);
    const names = await readdir(dirname(this.path)).catch(() => []);
    return names
      .filter((name) => name.startsWith(prefix))
      .flatMap((name) => /^\.(\d+)\.bak$/.exec(name.slice(prefix.length))?.[1] ?? [])
      .map(Number);
  }

  private async *pieces(changes: Iterable<Change>): AsyncGenerator<string> {
    let text = HEADER;
    for (const change of changes) {
      text += asLine(change);
      if (text.length < WRITE_CHARACTERS) continue;
      yield text;
      text = "";
    }
    yield text;
    if (await this.hasChanged()) throw new Error("The file was changed meanwhile.");
  }
}
