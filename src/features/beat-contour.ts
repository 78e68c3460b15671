import { valueAt } from "../core/signal/extrema";
import type { ContourPoints } from "./contour-points";

type Point = Exclude<keyof ContourPoints, "notchClass" | "hasTidalTop">;

/**
 * One beat's heights, times, widths and areas, with NaN for what it lacks. They are read from the signal as
 * it came, not the smoothed one, above a baseline from this onset to the next.
 */
export class BeatContour {
  private readonly base: number;
  private readonly tilt: number;

  /** `next` is the next onset, or NaN. `step` is the samples in one position of the points. */
  constructor(
    private readonly samples: ArrayLike<number>,
    private readonly rate: number,
    private readonly step: number,
    readonly points: ContourPoints,
    private readonly next: number,
    private readonly end: number,
  ) {
    this.base = valueAt(samples, points.onset * step);
    this.tilt = Number.isNaN(next) ? 0 : (valueAt(samples, next * step) - this.base) / (next - points.onset);
  }

  get period(): number {
    return (this.next - this.points.onset) / this.rate;
  }

  height(point: Point): number {
    return this.heightAt(this.points[point] ?? NaN);
  }

  /** Since the onset. */
  time(point: Point): number {
    return ((this.points[point] ?? NaN) - this.points.onset) / this.rate;
  }

  /** How long the wave around `point` stays above `share` of its height, without passing `from`. */
  width(point: Point, share: number, from: Point = "onset"): number {
    const centre = this.points[point] ?? NaN;
    const level = share * this.heightAt(centre);
    const edge = (direction: number, limit: number): number => {
      for (
        let at = centre, above = this.heightAt(at) - level;
        above > 0 && (limit - at) * direction > 0;
        at += direction
      ) {
        const following = this.heightAt(at + direction) - level;
        if (following <= 0) return at + (direction * above) / (above - following);
        above = following;
      }
      return NaN;
    };
    return (edge(1, this.end) - edge(-1, this.points[from] ?? NaN)) / this.rate;
  }

  /** Between two points; without the second, to the next onset. */
  area(from: Point, to?: Point): number {
    const [first, last] = [this.points[from] ?? NaN, to ? (this.points[to] ?? NaN) : this.next];
    const strips = Math.ceil((last - first) / Math.max(1, this.rate / 100));
    let total = 0;
    for (let strip = 0.5; strip < strips; strip++)
      total += this.heightAt(first + (strip * (last - first)) / strips);
    return (total * (last - first)) / strips / this.rate;
  }

  /** Heights as shares of the peak's, evenly spaced from this onset to the next. */
  outline(count: number): number[] {
    const { onset } = this.points,
      top = this.height("peak");
    const heights = new Array<number>(count);
    for (let i = 0; i < count; i++)
      heights[i] = this.heightAt(onset + (i * (this.next - onset)) / (count - 1)) / top;
    return heights;
  }

  private heightAt(position: number): number {
    return Number.isNaN(position)
      ? NaN
      : valueAt(this.samples, position * this.step) - this.base - this.tilt * (position - this.points.onset);
  }
}
