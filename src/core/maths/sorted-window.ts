/** The values in a window that moves along a series, kept in order, so that their ranks need no sorting at each step. */
export class SortedWindow {
  private readonly sorted: Float64Array;
  private from = 0;
  private to = 0;

  /** The series holds no NaN. */
  constructor(private readonly series: Float64Array) {
    this.sorted = new Float64Array(series.length);
  }

  /** To the values from `from` up to `to`, as far as the series has them. Neither end may move back. */
  moveTo(from: number, to: number): void {
    const { series, sorted } = this;
    for (const end = Math.min(to, series.length); this.to < end; this.to++) {
      const entering = series[this.to];
      let at = this.to - this.from;
      for (; at > 0 && sorted[at - 1] > entering; at--) sorted[at] = sorted[at - 1];
      sorted[at] = entering;
    }
    for (; this.from < from; this.from++) {
      const leaving = series[this.from];
      let at = this.to - this.from - 1;
      for (let carried = sorted[at]; at > 0 && carried !== leaving;) {
        const below = sorted[--at];
        sorted[at] = carried;
        carried = below;
      }
    }
  }

  /** The value that has this share of the window below it, rounded down. */
  atShare(share: number): number {
    return this.sorted[Math.floor(share * (this.to - this.from))];
  }
}
