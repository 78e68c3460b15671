import { mkdir, rename, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { fileError } from "../../core/file-error";
import { mapValues } from "../../core/objects";
import { clipSpans, lengthOf } from "../../core/signal/signal";
import type { Signal } from "../../core/signal/types";
import { readIfPresent } from "../base/files";
import type { Receipt } from "./delivery";

const EPOCHS_REMEMBERED = 32;

/** How far each epoch of one stream has been passed on. It is on disk, so repeats are known after a restart too. */
export class Positions {
  private constructor(
    private readonly path: string,
    private readonly ends: Map<number, number>,
  ) {}

  static async open(path: string): Promise<Positions> {
    const text = await readIfPresent(path);
    try {
      return new Positions(path, new Map(JSON.parse(text ?? "[]") as [number, number][]));
    } catch {
      // Without the positions a few blocks may come twice, which is better than none coming.
      return new Positions(path, new Map());
    }
  }

  /** The part of a block that has not been passed on yet, if there is any. */
  unseen(block: Signal): Signal | undefined {
    const end = block.epoch === undefined ? undefined : this.ends.get(block.epoch);
    const seen = Math.round(((end ?? block.start) - block.start) * block.rate);
    if (seen <= 0) return block;
    if (seen >= lengthOf(block)) return undefined;
    const start = block.start + seen / block.rate;
    const channels = mapValues(block.channels, (samples) => samples.slice(seen));
    return { ...block, start, channels, gaps: clipSpans(block.gaps, start, Infinity) };
  }

  async advance({ epoch, end }: Receipt): Promise<void> {
    this.ends.delete(epoch);
    this.ends.set(epoch, end);
    if (this.ends.size > EPOCHS_REMEMBERED) this.ends.delete(this.ends.keys().next().value!);
    try {
      // Ten times a second is too often to wait for the disk itself, so there is no sync.
      await mkdir(dirname(this.path), { recursive: true });
      await writeFile(`${this.path}.tmp`, JSON.stringify([...this.ends]));
      await rename(`${this.path}.tmp`, this.path);
    } catch (error) {
      throw fileError(error, "write", this.path);
    }
  }
}
