import type { Wave } from "../beats/wave";
import { argMax, argMin, firstTurn, nearestIndex, vertex, vertexShift } from "../core/signal/extrema";
import type { Cycle } from "./cycles";

/** Positions in samples, to a fraction of one; null where the beat has no such wave. */
export type ApgPoints = Record<"a" | "b" | "c" | "d" | "e", number | null>;

/** Writes into `apg` a wave's second derivative. */
export function apgOf({ level }: Wave, apg: Float64Array = new Float64Array(level.length)): Float64Array {
  apg[0] = apg[level.length - 1] = 0;
  for (let i = 1; i < level.length - 1; i++) apg[i] = level[i - 1] - 2 * level[i] + level[i + 1];
  return apg;
}

export const NO_APG_POINTS: ApgPoints = { a: null, b: null, c: null, d: null, e: null };

/** Systole, which ends at e, lasts at most this long and this share of the period. */
const LONGEST_SYSTOLE_SECONDS = 0.43,
  LONGEST_SYSTOLE_SHARE = 0.68;
const SHORTEST_SYSTOLE_SECONDS = 0.25,
  SHORTEST_SYSTOLE_SHARE = 0.33;
const SHOULDER_SECONDS = 0.006;

/** a may come this long before the onset, and e no later than this before the beat's end. */
const MARGIN_SECONDS = 0.03;
/** What each second by which a top comes too soon takes from its height, as a share of a's. */
const TOO_SOON_COST = 10;

const slopeAt = (apg: Float64Array, index: number): number => 0.5 * (apg[index + 1] - apg[index - 1]);

/** The position of the lowest dip of the APG's slope from `from` to `to`, if it has one. */
function flattestPoint(apg: Float64Array, from: number, to: number): number | undefined {
  let flattest: number | undefined;
  let least = Infinity;
  for (let i = from; i <= to; i++) {
    const before = slopeAt(apg, i - 1);
    const own = slopeAt(apg, i);
    const after = slopeAt(apg, i + 1);
    if (!(own < before && own <= after && own < least)) continue;
    flattest = i + vertexShift(before, own, after);
    least = own;
  }
  return flattest;
}

/** The APG's most prominent top from `from` to `to`. c can stand higher than e, but comes before `soonest`. */
function endOfSystole(
  apg: Float64Array,
  from: number,
  to: number,
  soonest: number,
  costOfAPoint: number,
): number | undefined {
  let best: number | undefined;
  let most = -Infinity;
  for (let top = firstTurn(apg, from, to, 1); top !== undefined; top = firstTurn(apg, top + 1, to, 1)) {
    const prominence = apg[top] - costOfAPoint * Math.max(0, soonest - top);
    if (prominence <= most) continue;
    best = top;
    most = prominence;
  }
  return best;
}

/** The five waves of Takazawa et al. (Hypertension 32, 1998). */
export function findApgPoints(
  { rate, slope }: Wave,
  apg: Float64Array,
  { onset, peak, end, period }: Cycle,
): ApgPoints {
  const points: ApgPoints = { a: null, b: null, c: null, d: null, e: null };
  const margin = nearestIndex(MARGIN_SECONDS * rate);
  const steepest = argMax(slope, onset, peak);
  const a = argMax(apg, Math.max(0, onset - margin), steepest);
  if (a <= 1 || !(apg[a] > 0)) return points;
  points.a = vertex(apg, a);
  const b = firstTurn(apg, steepest, end, -1);
  if (b === undefined) return points;
  points.b = vertex(apg, b);
  const longest = nearestIndex(Math.min(LONGEST_SYSTOLE_SECONDS * rate, LONGEST_SYSTOLE_SHARE * period));
  const soonest = a + Math.min(SHORTEST_SYSTOLE_SECONDS * rate, SHORTEST_SYSTOLE_SHARE * period);
  const latest = Math.min(end - margin, a + longest);
  const e = endOfSystole(apg, Math.max(b, peak), latest, soonest, (TOO_SOON_COST * apg[a]) / rate);
  if (e === undefined) return points;
  points.e = vertex(apg, e);
  // c is a top and d the dip after it. Where they have merged, they lie to either side of the shoulder's flattest point.
  const c = firstTurn(apg, b + 1, e - 1, 1);
  const shoulder = c === undefined ? flattestPoint(apg, b + 1, e - 1) : undefined;
  if (c !== undefined) {
    points.c = vertex(apg, c);
    points.d = vertex(apg, argMin(apg, c, e));
  } else if (shoulder !== undefined) {
    points.c = Math.max(b + 1, shoulder - SHOULDER_SECONDS * rate);
    points.d = Math.min(e - 1, shoulder + SHOULDER_SECONDS * rate);
  }
  return points;
}
