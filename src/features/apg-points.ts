import type { Wave } from "../beats/wave";
import { argMax, argMin, firstTurn, gradient, turningPoints, vertex } from "../core/signal/extrema";
import type { Cycle } from "./cycles";

/** Positions in samples, to a fraction of one; null where the beat has no such wave. */
export type ApgPoints = Record<"a" | "b" | "c" | "d" | "e", number | null>;

/** The second derivative, and its own slope. */
export interface Apg {
  level: Float64Array;
  slope: Float64Array;
}

export function apgOf({ level }: Wave): Apg {
  const second = new Float64Array(level.length);
  for (let i = 1; i < level.length - 1; i++) second[i] = level[i - 1] - 2 * level[i] + level[i + 1];
  return { level: second, slope: gradient(second) };
}

export const NO_APG_POINTS: ApgPoints = { a: null, b: null, c: null, d: null, e: null };

/** Systole, which ends at e, lasts at most this long and this share of the period. */
const LONGEST_SYSTOLE_SECONDS = 0.43,
  LONGEST_SYSTOLE_SHARE = 0.68;
const SHORTEST_SYSTOLE_SECONDS = 0.25,
  SHORTEST_SYSTOLE_SHARE = 0.33;
const SHOULDER_SECONDS = 0.006;

/** c is a top and d the dip after it. Where they have merged, they lie to either side of the shoulder's flattest point. */
function lateSystolicWaves(
  { level, slope }: Apg,
  b: number,
  e: number,
  rate: number,
): Pick<ApgPoints, "c" | "d"> {
  const c = firstTurn(level, b + 1, e - 1, 1);
  if (c !== undefined) return { c: vertex(level, c), d: vertex(level, argMin(level, c, e)) };
  const [flattest] = turningPoints(slope, b + 1, e - 1, -1).sort((x, y) => slope[x] - slope[y]);
  if (flattest === undefined) return { c: null, d: null };
  const centre = vertex(slope, flattest);
  return {
    c: Math.max(b + 1, centre - SHOULDER_SECONDS * rate),
    d: Math.min(e - 1, centre + SHOULDER_SECONDS * rate),
  };
}

/** The five waves of Takazawa et al. (Hypertension 32, 1998). */
export function findApgPoints(wave: Wave, apg: Apg, { onset, peak, end, period }: Cycle): ApgPoints {
  const { rate } = wave,
    { level } = apg;
  const steepest = argMax(wave.slope, onset, peak);
  const from = Math.max(0, onset - Math.round(0.03 * rate));
  const a = argMax(level, from, steepest);
  if (a <= 1 || !(level[a] > 0)) return NO_APG_POINTS;
  const b = firstTurn(level, steepest, end, -1);
  if (b === undefined) return { ...NO_APG_POINTS, a: vertex(level, a) };
  const limit = Math.min(
    end - Math.round(0.03 * rate),
    a + Math.round(Math.min(LONGEST_SYSTOLE_SECONDS * rate, LONGEST_SYSTOLE_SHARE * period)),
  );
  const tops = turningPoints(level, Math.max(b, peak), limit, 1);
  // c can stand higher than e, but comes too soon to be the end of systole.
  const soonest = a + Math.min(SHORTEST_SYSTOLE_SECONDS * rate, SHORTEST_SYSTOLE_SHARE * period);
  const prominence = (top: number): number =>
    level[top] / level[a] - (10 * Math.max(0, soonest - top)) / rate;
  const [e] = tops.sort((x, y) => prominence(y) - prominence(x));
  if (e === undefined) return { ...NO_APG_POINTS, a: vertex(level, a), b: vertex(level, b) };
  const { c, d } = lateSystolicWaves(apg, b, e, rate);
  return { a: vertex(level, a), b: vertex(level, b), c, d, e: vertex(level, e) };
}
