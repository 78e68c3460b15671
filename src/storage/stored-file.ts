import { parseStored, readIfPresent, writeAtomically } from "./files";

const saves = new Map<string, number>();

/** A JSON file held in memory. It is read again after another holder in this process has saved it. */
export class StoredFile<Stored> {
  private cached?: { saves: number; value: Promise<Stored | undefined> };

  constructor(
    readonly path: string,
    private readonly check: (value: unknown, what: string) => Stored,
  ) {}

  load(): Promise<Stored | undefined> {
    const count = saves.get(this.path) ?? 0;
    if (this.cached?.saves === count) return this.cached.value;
    const value = readIfPresent(this.path).then((text) =>
      text === undefined ? undefined : this.check(parseStored(text, this.path), this.path),
    );
    this.cached = { saves: count, value };
    // A file that is missing or damaged may be put right at any time.
    const forget = (): void => void (this.cached?.value === value && (this.cached = undefined));
    value.then((stored) => stored ?? forget(), forget);
    return value;
  }

  async save(value: Stored): Promise<void> {
    await writeAtomically(this.path, JSON.stringify(value));
    saves.set(this.path, (saves.get(this.path) ?? 0) + 1);
  }
}
