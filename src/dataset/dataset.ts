import { checkTableSize } from "../learning/table";
import type { Entry, NewEntry } from "./entry";
import { type Change, Journal } from "./journal";

export type Added = { outcome: "added" | "updated" | "known"; alsoUnder: string[] };

const subjectOf = ({ meta }: NewEntry): string => String(meta.subject ?? "");
const same = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

/** A subject's signal is stored once. A file that comes again through a changed chain replaces its row. */
function earlierRow(
  entry: NewEntry,
  sameOrigin: readonly Entry[],
  twins: readonly Entry[],
): Entry | undefined {
  const earlier = sameOrigin.find(
    (old) =>
      old.signal === entry.signal || (subjectOf(old) === subjectOf(entry) && !same(old.steps, entry.steps)),
  );
  const renamed = earlier && subjectOf(earlier) !== "" && subjectOf(earlier) !== subjectOf(entry);
  return (renamed ? undefined : earlier) ?? twins.find((twin) => subjectOf(twin) === subjectOf(entry));
}

const isCopy = (old: Entry, entry: NewEntry): boolean =>
  old.origin !== entry.origin && same(old.steps, entry.steps) && old.meta.label === entry.meta.label;

/** Stored rows. Every change is on disk before it is reported, and changes happen one at a time. */
export class Dataset {
  private readonly journal: Journal;
  private readonly entries = new Map<number, Entry>();
  /** Entries by signal and by origin. */
  private readonly index = new Map<string, Set<Entry>>();
  private lastId = 0;
  private loaded = false;
  private tail: Promise<unknown> = Promise.resolve();

  constructor(path: string) {
    this.journal = new Journal(path);
  }

  get size(): number {
    return this.entries.size;
  }

  all(): Promise<Entry[]> {
    return this.inTurn(async () => [...this.entries.values()]);
  }

  /** A take has one row, whatever changes about it. Other records are matched by `earlierRow`. */
  add(entry: NewEntry): Promise<Added> {
    return this.inTurn(async () => {
      const twins = [...(this.index.get(entry.signal) ?? [])];
      const sameOrigin = [...(this.index.get(entry.origin ?? "") ?? [])];
      const isTake = entry.study !== undefined;
      const old = isTake ? sameOrigin[0] : earlierRow(entry, sameOrigin, twins);
      const next = { ...entry, id: old?.id ?? this.lastId + 1 };
      if (same(old, next) || (old && !isTake && isCopy(old, entry)))
        return { outcome: "known", alsoUnder: [] };
      if (!old) checkTableSize(this.size + 1, Object.keys(entry.features).length);
      await this.change([next]);
      const alsoUnder = twins.map(subjectOf).filter((subject) => subject !== subjectOf(entry));
      return { outcome: old ? "updated" : "added", alsoUnder: old ? [] : alsoUnder };
    });
  }

  remove(matches: (entry: Entry) => boolean): Promise<number> {
    return this.inTurn(async () => {
      const changes = [...this.entries.values()].filter(matches).map(({ id }) => ({ remove: id }));
      if (changes.length) await this.change(changes);
      return changes.length;
    });
  }

  clear(): Promise<void> {
    return this.inTurn(async () => {
      await this.journal.setAside();
      this.entries.clear();
      this.index.clear();
    });
  }

  private async change(changes: Change[]): Promise<void> {
    try {
      await this.journal.append(changes);
    } catch (error) {
      // The file may have been moved or cut, so it is read afresh.
      this.loaded = false;
      throw error;
    }
    for (const change of changes) this.apply(change);
  }

  private apply(change: Change): void {
    const id = "remove" in change ? change.remove : change.id;
    const keysOf = ({ signal, origin }: Entry): string[] => (origin ? [signal, origin] : [signal]);
    const old = this.entries.get(id);
    for (const key of old ? keysOf(old) : []) this.index.get(key)?.delete(old!);
    this.lastId = Math.max(this.lastId, id);
    if ("remove" in change) return void this.entries.delete(id);
    this.entries.set(id, change);
    for (const key of keysOf(change))
      this.index.set(key, (this.index.get(key) ?? new Set<Entry>()).add(change));
  }

  private async load(): Promise<void> {
    const changes = await this.journal.read();
    this.entries.clear();
    this.index.clear();
    for (const change of changes) this.apply(change);
    if (changes.length > 2 * this.size + 100)
      await this.journal.rewrite([...this.entries.values(), { remove: this.lastId + 1 }]);
    this.loaded = true;
  }

  private inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.tail.then(() => (this.loaded ? undefined : this.load())).then(work);
    this.tail = result.catch(() => {});
    return result;
  }
}
