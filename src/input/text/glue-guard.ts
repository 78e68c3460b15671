// After a reconnect, half a line is glued to the next: "60" and "700,1" give "60700,1". The result is well
// formed, so it is known by its first value: far outside the recent range, but ending in digits within it.
import { maximum, minimum } from "../../core/maths/descriptive";

/** The range forgets an extreme over about this many rows. */
const MEMORY_ROWS = 2000;
const ROWS_FOR_RANGE = 6;

/** Whether the first value of a stream looks like the end of a number: "12" before 512, 514, 511. */
export function isCutShort(values: readonly number[]): boolean {
  const [first, ...following] = values.slice(0, ROWS_FOR_RANGE + 2);
  const digits = (value: number): number => String(Math.trunc(Math.abs(value))).length;
  const range = maximum(following) - minimum(following);
  return (
    following.length >= ROWS_FOR_RANGE &&
    first !== 0 &&
    digits(first) < digits(following[0]) &&
    Math.abs(first - following[0]) > 5 * range + Math.abs(following[0]) / 2
  );
}

export class RecentRange {
  private low = NaN;
  private high = NaN;
  private seen = 0;

  add(value: number): void {
    if (Number.isNaN(value)) return;
    this.low = value > this.low ? this.low + (value - this.low) / MEMORY_ROWS : value;
    this.high = value < this.high ? this.high + (value - this.high) / MEMORY_ROWS : value;
    this.seen++;
  }

  looksGlued(value: number): boolean {
    const { low, high } = this;
    const size = Math.max(-low, high);
    const margin = (high - low) / 2;
    // Another digit in front nearly doubles a value, and adds at least ten.
    if (
      this.seen < ROWS_FOR_RANGE ||
      size < 1 ||
      !(Math.abs(value) >= size + Math.max(9, 0.9 * size + margin))
    )
      return false;
    const slack = margin + size / 10;
    for (let power = 10; power <= Math.abs(value); power *= 10) {
      const ending = Math.abs(value) % power;
      if (ending >= low - slack && ending <= high + slack) return true;
    }
    return false;
  }
}
