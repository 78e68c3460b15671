import { footBefore } from "../beats/foot";
import type { Wave } from "../beats/wave";
import { argMax, argMin, firstTurn, nearestIndex, vertex } from "../core/signal/extrema";
import type { ApgPoints } from "./apg-points";
import type { Cycle } from "./cycles";

/** Positions in samples, to a fraction of one; null where the beat has no such point. */
export interface ContourPoints {
  onset: number;
  peak: number;
  /** The tops of the forward wave and of the tidal (reflected) wave, and the dip or shoulder between them. */
  percussion: number;
  isthmus: number | null;
  tidal: number | null;
  /** False where the beat has no second top, and the APG's d wave stands in for it. */
  hasTidalTop: boolean;
  /** Kadarmandalgi's inflection: the first trough of the slope after the peak. */
  inflection: number | null;
  notch: number | null;
  diastolic: number | null;
  /** 1 a distinct notch, 2 a level stretch, 3 only a change of slope, 4 none (Dawber et al., 1973). */
  notchClass: number;
}

/** Slopes within this share of the upstroke's count as level. */
const LEVEL_SLOPE = 0.03;
const NOTCH_SHARE = 0.65;

/** Where the slope crosses `threshold` between `at - 1` and `at`. */
const crossing = (slope: Float64Array, at: number, threshold: number): number =>
  at - (slope[at] - threshold) / (slope[at] - slope[at - 1]);

function diastolicPoints(
  { slope, rate }: Wave,
  e: number | null,
  end: number,
  upstroke: number,
): Pick<ContourPoints, "notch" | "diastolic" | "notchClass"> {
  if (e === null) return { notch: null, diastolic: null, notchClass: 4 };
  const from = nearestIndex(e);
  // The slope recovers after e; its top is the dicrotic wave's own upstroke.
  const top =
    firstTurn(slope, from, Math.min(end, from + nearestIndex(0.15 * rate)), 1) ??
    Math.min(end, from + nearestIndex(0.1 * rate));
  const fall = slope[argMin(slope, Math.max(0, from - nearestIndex(0.1 * rate)), from)];
  // A distinct notch is the dip itself; any other is where the slope has mostly recovered.
  const recovered =
    slope[top] > LEVEL_SLOPE * upstroke
      ? 0
      : Math.min(0, slope[from] + NOTCH_SHARE * (slope[top] - slope[from]));
  let at = from;
  while (at < top && slope[at] < recovered) at++;
  const notch = at > from && slope[at] >= recovered ? crossing(slope, at, recovered) : Math.max(e, at);
  let crest = top;
  while (crest < end && slope[crest] > 0) crest++;
  const diastolic = crest === top ? vertex(slope, top) : slope[crest] <= 0 ? crossing(slope, crest, 0) : null;
  const notchClass =
    slope[top] > LEVEL_SLOPE * upstroke
      ? 1
      : slope[top] > -LEVEL_SLOPE * upstroke
        ? 2
        : slope[top] > 0.7 * fall
          ? 3
          : 4;
  return { notch, diastolic, notchClass };
}

/** Two tops where the beat has them; otherwise the second derivative shows where the hidden one lies. */
function systolicPoints(
  { level }: Wave,
  { b, c, d, e }: ApgPoints,
  steepest: number,
  peak: number,
): Pick<ContourPoints, "percussion" | "isthmus" | "tidal" | "hasTidalTop"> {
  const last = Math.floor(e ?? 0);
  const first = firstTurn(level, steepest, last, 1);
  const second = first === undefined ? undefined : firstTurn(level, first + 1, last, 1);
  if (first !== undefined && second !== undefined)
    return {
      percussion: vertex(level, first),
      isthmus: vertex(level, argMin(level, first, second)),
      tidal: vertex(level, second),
      hasTidalTop: true,
    };
  if (b === null || c === null || d === null)
    return { percussion: peak, isthmus: null, tidal: null, hasTidalTop: false };
  return peak <= c
    ? { percussion: peak, isthmus: c, tidal: d, hasTidalTop: false }
    : { percussion: (b + c) / 2, isthmus: c, tidal: Math.max(peak, d), hasTidalTop: true };
}

/** `wave` is smoothed without ringing, for the foot and the tops; `sharp` is the one that the APG came from. */
export function findContourPoints(
  wave: Wave,
  sharp: Wave,
  cycle: Cycle,
  apgPoints: ApgPoints,
): ContourPoints {
  const { level, slope, rate } = wave;
  const steepest = argMax(slope, cycle.onset, cycle.peak);
  const systoleEnd = Math.min(
    cycle.end,
    Math.max(cycle.peak + nearestIndex(0.03 * rate), Math.floor(apgPoints.e ?? 0)),
  );
  const highest = argMax(level, steepest, systoleEnd);
  const peak = highest < systoleEnd ? vertex(level, highest) : cycle.peak;
  const inflection = firstTurn(slope, Math.ceil(peak), cycle.end, -1);
  const { percussion, isthmus, tidal, hasTidalTop } = systolicPoints(wave, apgPoints, steepest, peak);
  const { notch, diastolic, notchClass } = diastolicPoints(
    sharp,
    apgPoints.e,
    cycle.end,
    sharp.slope[steepest],
  );
  return {
    onset: footBefore(slope, steepest) ?? cycle.onset,
    peak,
    inflection: inflection === undefined ? null : vertex(slope, inflection),
    percussion,
    isthmus,
    tidal,
    hasTidalTop,
    notch,
    diastolic,
    notchClass,
  };
}
