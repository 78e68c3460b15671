import { type FileHandle, mkdir, open } from "node:fs/promises";
import { join } from "node:path";
import { codeOf, PulseError } from "../../core/errors";
import { fileError } from "../../core/file-error";
import type { Patch } from "./encoder";

const SYNC_EVERY_MS = 500;
const MOST_WAITING_BYTES = 2 ** 25;

/** A file that did not exist before. Writes go out in order, and after one fails, all the rest fail with it. */
export class NewFile {
  path: string;
  private handle?: FileHandle;
  private tail: Promise<void>;
  private syncedAt = -Infinity;
  private waiting = 0;

  constructor(folder: string, name: string, extension: string) {
    this.path = join(folder, name + extension);
    this.tail = this.create(folder, name, extension);
    this.tail.catch(() => {});
  }

  /** `patch` is written after the bytes, over earlier ones. */
  append(bytes: Buffer, patch?: Patch): Promise<void> {
    const isBehind = this.waiting > MOST_WAITING_BYTES;
    this.waiting += bytes.length;
    return this.inTurn(async (handle) => {
      if (isBehind) throw new PulseError("disk too slow", `The disk cannot keep up with ${this.path}.`);
      await handle.writeFile(bytes);
      if (patch) await handle.write(patch.bytes, 0, patch.bytes.length, patch.at);
      this.waiting -= bytes.length;
      if (performance.now() - this.syncedAt < SYNC_EVERY_MS || this.waiting) return;
      await handle.datasync();
      this.syncedAt = performance.now();
    });
  }

  async close(patch?: Patch): Promise<void> {
    try {
      await this.inTurn(async (handle) => {
        if (patch) await handle.write(patch.bytes, 0, patch.bytes.length, patch.at);
        await handle.sync();
      });
    } finally {
      await this.handle?.close();
    }
  }

  private async create(folder: string, name: string, extension: string): Promise<void> {
    await mkdir(folder, { recursive: true });
    for (let copy = 2; !this.handle; copy++) {
      try {
        this.handle = await open(this.path, "wx");
      } catch (error) {
        if (codeOf(error) !== "EEXIST") throw error;
        this.path = join(folder, `${name}-${copy}${extension}`);
      }
    }
  }

  private inTurn(work: (handle: FileHandle) => Promise<void>): Promise<void> {
    this.tail = this.tail
      .then(() => work(this.handle!))
      .catch((error: unknown) => Promise.reject(fileError(error, "write", this.path)));
    return this.tail;
  }
}
