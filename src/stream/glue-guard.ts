import { maximum, minimum } from "../stats/descriptive";
import type { Rows } from "./rows";

const MEMORY_ROWS = 2000;
const LEAST_ROWS = 6;

/** Whether the first value of a stream looks like the end of a number: "12" before 512, 514, 511. */
export function isCutShort(first: number, following: readonly number[]): boolean {
  const [least, most] = [minimum(following), maximum(following)];
  const digits = (value: number): number => String(Math.trunc(Math.abs(value))).length;
  return (
    following.length >= LEAST_ROWS &&
    digits(first) < digits(following[0]) &&
    Math.abs(first - following[0]) > 5 * (most - least) + 0.5 * Math.abs(following[0])
  );
}

/**
 * After a reconnect, half a line is glued to the next: "60" and "700,1" give "60700,1". The result is well
 * formed, so it is known by its value: far outside the recent range, for one row only.
 */
export class GlueGuard {
  private low: number[] = [];
  private high: number[] = [];
  private seen = 0;
  private suspect?: number[];

  constructor(private readonly rows: Rows) {}

  add(values: number[]): void {
    const wild = this.isWild(values);
    if (this.suspect && !wild) {
      this.suspect = undefined;
      this.rows.lose(1);
    }
    if (wild && !this.suspect) this.suspect = values;
    else {
      this.release();
      this.accept(values);
    }
  }

  release(): void {
    const { suspect } = this;
    this.suspect = undefined;
    if (suspect) this.accept(suspect);
  }

  private isWild(values: number[]): boolean {
    if (this.seen < LEAST_ROWS) return false;
    for (let i = 0; i < values.length; i++) {
      const size = Math.max(-this.low[i], this.high[i]),
        span = this.high[i] - this.low[i];
      if (size >= 1 && Math.abs(values[i]) >= size + Math.max(9, 0.9 * size + span / 2)) return true;
    }
    return false;
  }

  private accept(values: number[]): void {
    const { low, high } = this;
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      low[i] = this.seen && value > low[i] ? low[i] + (value - low[i]) / MEMORY_ROWS : value;
      high[i] = this.seen && value < high[i] ? high[i] + (value - high[i]) / MEMORY_ROWS : value;
    }
    this.seen++;
    this.rows.add(values);
  }
}
