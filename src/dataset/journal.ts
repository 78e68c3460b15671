import { open, rename, truncate } from "node:fs/promises";
import { fileError, parseStored, readIfPresent, writeAtomically } from "../storage/files";
import {
  arrayOf,
  mapOf,
  NUMBER,
  OBJECT,
  objectSchema,
  storedReader,
  storedSchema,
  TEXT,
} from "../storage/schema";
import { FORMAT_VERSION } from "../storage/version";
import type { Entry } from "./entry";

/** An entry replaces an earlier one with its id. */
export type Change = Entry | { remove: number };

const HEADER = `${JSON.stringify({ format: "pulse-dataset", formatVersion: FORMAT_VERSION })}\n`;
const ENTRY = objectSchema(
  {
    id: NUMBER,
    signal: TEXT,
    meta: OBJECT,
    features: mapOf({ type: ["number", "null"] }),
    steps: arrayOf(OBJECT),
  },
  { origin: TEXT, study: TEXT },
);
const checkJournal = storedReader<{ changes: Change[] }>(
  storedSchema("pulse-dataset", { changes: arrayOf({ anyOf: [ENTRY, objectSchema({ remove: NUMBER })] }) }),
);

const asLines = (changes: readonly Change[]): string =>
  changes.map((change) => `${JSON.stringify(change)}\n`).join("");

/** A dataset on disk: a header, then one JSON line a change. A power cut can tear only the last line. */
export class Journal {
  /** The bytes that are known to be whole lines. */
  private length = 0;

  constructor(readonly path: string) {}

  async read(): Promise<Change[]> {
    const text = await readIfPresent(this.path);
    this.length = 0;
    if (!text) return [];
    const whole = text.slice(0, text.lastIndexOf("\n") + 1) || text;
    const [header, ...changes] = whole
      .split("\n")
      .flatMap((line, index) =>
        line.trim() ? [parseStored(line, `Line ${index + 1} of ${this.path}`)] : [],
      );
    const checked = checkJournal({ ...(header as object), changes }, this.path).changes;
    if (whole.endsWith("\n")) this.length = Buffer.byteLength(whole);
    return checked;
  }

  async append(changes: readonly Change[]): Promise<void> {
    if (this.length === 0) return this.rewrite(changes);
    const text = asLines(changes);
    try {
      await truncate(this.path, this.length);
      const file = await open(this.path, "a");
      try {
        await file.writeFile(text);
        await file.datasync();
      } finally {
        await file.close();
      }
    } catch (error) {
      throw fileError(error, "write", this.path);
    }
    this.length += Buffer.byteLength(text);
  }

  async rewrite(changes: readonly Change[]): Promise<void> {
    const text = HEADER + asLines(changes);
    await writeAtomically(this.path, text);
    this.length = Buffer.byteLength(text);
  }

  /** The old rows stay beside it, under a name with the time. */
  async setAside(): Promise<void> {
    if (this.length) await rename(this.path, `${this.path}.${Date.now()}.bak`);
    this.length = 0;
  }
}
