import type { Meta, Step } from "../signal/types";

/** What a device or gateway says of itself. */
export interface Announcement {
  /** An empty name for a column that has none. */
  columns: string[];
  rate?: number;
  /** How long after the first column each is sampled. */
  skewMs?: number[];
  /** From a gateway, whose channels are already named. */
  gateway?: { start: number; meta: Meta; steps: Step[]; notes: string[] };
}

/** Where a decoder puts what it finds. */
export interface Rows {
  /** Before the first row, and again whenever the columns may have changed. */
  announce(announcement: Announcement): void;
  add(values: ArrayLike<number>, inGap?: boolean): void;
  lose(count: number): void;
  note(text: string): void;
}
