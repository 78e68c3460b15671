import { shortNumber } from "../../core/text";

const TICK_SECONDS = 0.5;
const TICKS_MEASURED = 20;
const LEAST_TICKS = 8;
const TOLERANCE = 0.05;
const LONGEST_BACKLOG_SECONDS = 8;

export const wrongRateText = (measured: number, stated: number): string =>
  `Samples arrive at ${shortNumber(measured, 3)} Hz, but the stated rate is ${stated} Hz. Pulse rates and times will be off by the same factor.`;

/** How fast samples really arrive. Silence is counted in ticks, so a busy computer does not look like a silent device. */
export class Pace {
  static readonly TICK_MS = 1000 * TICK_SECONDS;
  private arrivals: { at: number; count: number }[] = [];
  private latest?: { at: number; count: number };
  private silentTicks = 0;
  private largestStep = 0;

  /** `count` is the total so far; `at` is in seconds. */
  arrived(count: number, at: number): void {
    if (this.latest) this.largestStep = Math.max(0.999 * this.largestStep, count - this.latest.count);
    if (count < (this.latest?.count ?? 0)) this.arrivals = [];
    this.latest = { at, count };
    this.silentTicks = 0;
    if (this.arrivals.length === 0) this.arrivals.push(this.latest);
  }

  tick(rate: number): void {
    if (this.silentTicks++ === 0 && this.latest)
      this.arrivals = [...this.arrivals, this.latest].slice(-TICKS_MEASURED);
    if (this.isSilent(rate)) this.arrivals = [];
  }

  /** A device that sends in batches is allowed its usual pause. */
  isSilent(rate: number): boolean {
    return (
      (this.silentTicks - 1) * TICK_SECONDS >= Math.max(2, Math.min(30, (2 * this.largestStep) / rate || 0))
    );
  }

  /** Samples a second over the last ten seconds; undefined until that can be told. */
  measuredRate(rate: number): number | undefined {
    // The first moments may hold a backlog, so they count only when it is far too large to be one.
    const settled = this.arrivals.length > LEAST_TICKS;
    const [first, last] = [this.arrivals[settled ? 1 : 0], this.arrivals.at(-1)];
    if (!last || last.at <= first.at) return undefined;
    const [count, seconds] = [last.count - first.count, last.at - first.at];
    return settled || count / rate > seconds + LONGEST_BACKLOG_SECONDS ? count / seconds : undefined;
  }

  differsFrom(rate: number): boolean {
    return Math.abs((this.measuredRate(rate) ?? rate) / rate - 1) > TOLERANCE;
  }
}
