import { valueAt } from "../core/signal/extrema";
import type { ContourPoints } from "./contour-points";

/** The area under a beat is summed in strips of about this many seconds. */
const STRIP_SECONDS = 0.01;

/**
 * One beat of the signal as it came, not the smoothed one, above a baseline from its onset to the next. Positions are
 * those of the smoothed wave's points, and NaN stands for a point that the beat lacks.
 */
export class BeatProfile {
  private readonly base: number;
  private readonly tilt: number;

  /** `step` is the samples in one position, and `rate` the positions in a second. */
  constructor(
    private readonly samples: Float64Array,
    private readonly step: number,
    readonly rate: number,
    readonly onset: number,
    readonly next: number,
  ) {
    const base = valueAt(samples, onset * step);
    this.base = base;
    this.tilt = Number.isNaN(next) ? 0 : (valueAt(samples, next * step) - base) / (next - onset);
  }

  heightAt(position: number): number {
    return valueAt(this.samples, position * this.step) - this.base - this.tilt * (position - this.onset);
  }

  /** Since the onset. */
  timeAt(position: number): number {
    return (position - this.onset) / this.rate;
  }

  /** The seconds for which the wave around `centre` stays above `share` of its height there, between `from` and `to`. */
  width(centre: number, share: number, from: number, to: number): number {
    const level = share * this.heightAt(centre);
    return (this.fallTo(level, centre, 1, to) - this.fallTo(level, centre, -1, from)) / this.rate;
  }

  area(from: number, to: number): number {
    const strips = Math.ceil((to - from) / Math.max(1, STRIP_SECONDS * this.rate));
    const width = (to - from) / strips;
    let total = 0;
    for (let strip = 0.5; strip < strips; strip++) total += this.heightAt(from + strip * width);
    return (total * width) / this.rate;
  }

  /** Fills `heights` with shares of `top`, evenly spaced from this onset to the next. */
  outline(heights: Float64Array, top: number): Float64Array {
    const { onset, next } = this;
    const spacing = (next - onset) / (heights.length - 1);
    const scale = 1 / top;
    for (let i = 0; i < heights.length; i++) heights[i] = scale * this.heightAt(onset + i * spacing);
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
}

/** One beat's heights, and its times, widths and areas in seconds, with NaN for what it lacks. */
export interface BeatContour {
  profile: BeatProfile;
  height: Record<"peak" | "percussion" | "isthmus" | "tidal" | "inflection" | "notch" | "diastolic", number>;
  /** Since the onset. */
  time: Record<"peak" | "isthmus" | "tidal" | "notch" | "diastolic", number>;
  /** Of the peak and the dicrotic wave at 0.9 of their heights, and of the peak a third and a fifth below its top. */
  width: Record<"peak" | "diastolic" | "aThirdDown" | "aFifthDown", number>;
  period: number;
  /** From the onset to the notch, and from there to the next onset. */
  systolicArea: number;
  diastolicArea: number;
  hasTidalTop: boolean;
  notchClass: number;
}

/** `end` is as far as the beat can be followed. */
export function beatContour(profile: BeatProfile, points: ContourPoints, end: number): BeatContour {
  const { onset, next } = profile;
  const { peak, percussion, hasTidalTop, notchClass } = points;
  const isthmus = points.isthmus ?? NaN;
  const tidal = points.tidal ?? NaN;
  const notch = points.notch ?? NaN;
  const diastolic = points.diastolic ?? NaN;
  return {
    profile,
    height: {
      peak: profile.heightAt(peak),
      percussion: profile.heightAt(percussion),
      isthmus: profile.heightAt(isthmus),
      tidal: profile.heightAt(tidal),
      inflection: profile.heightAt(points.inflection ?? NaN),
      notch: profile.heightAt(notch),
      diastolic: profile.heightAt(diastolic),
    },
    time: {
      peak: profile.timeAt(peak),
      isthmus: profile.timeAt(isthmus),
      tidal: profile.timeAt(tidal),
      notch: profile.timeAt(notch),
      diastolic: profile.timeAt(diastolic),
    },
    width: {
      peak: profile.width(peak, 0.9, onset, end),
      diastolic: profile.width(diastolic, 0.9, notch, end),
      aThirdDown: profile.width(peak, 2 / 3, onset, end),
      aFifthDown: profile.width(peak, 4 / 5, onset, end),
    },
    period: profile.timeAt(next),
    systolicArea: profile.area(onset, notch),
    diastolicArea: profile.area(notch, next),
    hasTidalTop,
    notchClass,
  };
}
