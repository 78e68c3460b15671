import { valueAt } from "../core/signal/extrema";
import type { ContourPoints } from "./contour-points";

type Point = Exclude<keyof ContourPoints, "notchClass" | "hasTidalTop">;

/**
 * One beat's heights, times, widths and areas, with NaN for what it lacks. They are read from the signal as
 * it came, not the smoothed one, above a baseline from this onset to the next.
 */
export class BeatContour {
  readonly height: Record<Exclude<Point, "onset" | "steepest">, number>;
  /** Since the onset. */
  readonly time: Record<"peak" | "isthmus" | "tidal" | "notch" | "diastolic", number>;
  readonly period: number;
  /** From the onset to the notch, and from there to the next onset. */
  readonly systolicArea: number;
  readonly diastolicArea: number;
  private readonly onset: number;
  private readonly base: number;
  private readonly tilt: number;

  /** `next` is the next onset, or NaN. `step` is the samples in one position of the points. */
  constructor(
    private readonly samples: Float64Array,
    private readonly rate: number,
    private readonly step: number,
    readonly points: ContourPoints,
    private readonly next: number,
    private readonly end: number,
  ) {
    const { onset, peak, percussion, isthmus, tidal, inflection, notch, diastolic } = points;
    this.onset = onset;
    this.base = valueAt(samples, onset * step);
    this.tilt = Number.isNaN(next) ? 0 : (valueAt(samples, next * step) - this.base) / (next - onset);
    this.height = {
      peak: this.heightOf(peak),
      percussion: this.heightOf(percussion),
      isthmus: this.heightOf(isthmus),
      tidal: this.heightOf(tidal),
      inflection: this.heightOf(inflection),
      notch: this.heightOf(notch),
      diastolic: this.heightOf(diastolic),
    };
    this.time = {
      peak: this.timeOf(peak),
      isthmus: this.timeOf(isthmus),
      tidal: this.timeOf(tidal),
      notch: this.timeOf(notch),
      diastolic: this.timeOf(diastolic),
    };
    this.period = this.timeOf(next);
    this.systolicArea = this.areaBetween(onset, notch ?? NaN);
    this.diastolicArea = this.areaBetween(notch ?? NaN, next);
  }

  /** How long the wave around `point` stays above `share` of its height, without passing `from`. */
  width(point: Point, share: number, from: Point = "onset"): number {
    const centre = this.points[point];
    if (centre === null) return NaN;
    const level = share * this.heightAt(centre);
    const [left, right] = [
      this.fallTo(level, centre, -1, this.points[from] ?? NaN),
      this.fallTo(level, centre, 1, this.end),
    ];
    return (right - left) / this.rate;
  }

  /** Fills `heights` with shares of the peak's, evenly spaced from this onset to the next. */
  outline(heights: Float64Array): Float64Array {
    const { onset, next } = this;
    const top = this.height.peak;
    const spacing = (next - onset) / (heights.length - 1);
    for (let i = 0; i < heights.length; i++) heights[i] = this.heightAt(onset + i * spacing) / top;
    return heights;
  }

  /** Where the wave falls to `level`, going from `start` in one direction and no further than `limit`. */
  private fallTo(level: number, start: number, direction: 1 | -1, limit: number): number {
    let above = this.heightAt(start) - level;
    for (let at = start; above > 0 && (limit - at) * direction > 0; at += direction) {
      const following = this.heightAt(at + direction) - level;
      if (following <= 0) return at + (direction * above) / (above - following);
      above = following;
    }
    return NaN;
  }

  private areaBetween(first: number, last: number): number {
    const strips = Math.ceil((last - first) / Math.max(1, this.rate / 100));
    const width = (last - first) / strips;
    let total = 0;
    for (let strip = 0.5; strip < strips; strip++) total += this.heightAt(first + strip * width);
    return (total * width) / this.rate;
  }

  private timeOf(position: number | null): number {
    return ((position ?? NaN) - this.onset) / this.rate;
  }

  private heightOf(position: number | null): number {
    return position === null ? NaN : this.heightAt(position);
  }

  private heightAt(position: number): number {
    return valueAt(this.samples, position * this.step) - this.base - this.tilt * (position - this.onset);
  }
}
