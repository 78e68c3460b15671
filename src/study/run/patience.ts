/** How long a record may stay in a node that is not ours, such as a function or a delay, before it counts as dropped. */
const LEAST_MS = 2000;
const MOST_MS = 30_000;
/** Records have taken this long before, so the next may take this many times as long. */
const MARGIN = 2;

/** Nothing tells a node that is slow from one that has dropped a record, except how slow it has been so far. */
export class Patience {
  /** Whether a record was given up on, and none has come back late since. */
  hasRunOut = false;

  constructor(public ms: number = LEAST_MS) {}

  noticeLate(lateByMs: number): void {
    this.ms = Math.max(this.ms, Math.min(MARGIN * lateByMs, MOST_MS));
    this.hasRunOut = false;
  }
}
