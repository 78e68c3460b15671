import { parseStored } from "../../core/format/schema";
import { isFromNewerRelease } from "../../core/format/stored-format";
import { Queue } from "../../core/queue";
import { readIfPresent, stampOf, writeAtomically } from "./files";

/** A JSON file held in memory. It is read again whenever it has changed on the disk. */
export class StoredFile<Stored> {
  private cached?: { stamp: string; value: Stored | undefined };
  private waiting?: Promise<Stored | undefined>;
  private readonly queue = new Queue();

  constructor(
    readonly path: string,
    private readonly check: (value: unknown, what: string) => Stored,
  ) {}

  /** Calls settle in the order in which they were made, so messages that wait for them keep theirs. */
  load(): Promise<Stored | undefined> {
    // Calls that are waiting for their turn share one look at the disk.
    this.waiting ??= this.queue.run(() => {
      this.waiting = undefined;
      return this.read();
    });
    return this.waiting;
  }

  /** It replaces a damaged file, but not one from a newer release. */
  async save(value: Stored): Promise<void> {
    await this.load().catch((error: unknown) =>
      isFromNewerRelease(error) ? Promise.reject(error) : undefined,
    );
    await writeAtomically(this.path, JSON.stringify(value));
  }

  private async read(): Promise<Stored | undefined> {
    const stamp = await stampOf(this.path);
    if (this.cached?.stamp === stamp) return this.cached.value;
    const text = await readIfPresent(this.path);
    const value = text === undefined ? undefined : this.check(parseStored(text, this.path), this.path);
    this.cached = { stamp, value };
    return value;
  }
}
