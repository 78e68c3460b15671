import type * as Jstat from "jstat";

// Loaded on first use, to keep Node-RED's start quick.
const library = (): typeof Jstat.jStat => (require("jstat") as typeof Jstat).jStat;

/** The upper tail of F. It comes from the incomplete beta function, which stays exact far into the tail. */
export const fTail = (f: number, top: number, bottom: number): number =>
  Number.isNaN(f) || !(top > 0 && bottom > 0)
    ? NaN
    : library().ibeta(bottom / (bottom + top * f), bottom / 2, top / 2);

/** Two-sided. */
export const tTail = (t: number, df: number): number => fTail(t * t, 1, df);

export const tQuantile = (share: number, df: number): number =>
  df > 0 ? library().studentt.inv(share, df) : NaN;

export const fQuantile = (share: number, top: number, bottom: number): number =>
  top > 0 && bottom > 0 ? library().centralF.inv(share, top, bottom) : NaN;

export const chiSquareTail = (x: number, df: number): number =>
  Number.isFinite(x) && df > 0 ? 1 - library().chisquare.cdf(x, df) : NaN;

/** Two-sided. */
export const normalTail = (z: number): number => chiSquareTail(z * z, 1);

/** The chance that t lies above `x` when its true value is `shift`. */
export const shiftedTTail = (x: number, df: number, shift: number): number =>
  1 - library().noncentralt.cdf(x, df, shift);

/** 95% of a normal distribution lies within this many SDs. */
export const Z_95 = 1.959964;

/** Wilson's 95% interval for a share. */
export function wilsonInterval(share: number, count: number): [low: number, high: number] {
  const pull = Z_95 ** 2 / count;
  const reach = Z_95 * Math.sqrt((share * (1 - share) + pull / 4) / count);
  return [
    Math.max(0, (share + pull / 2 - reach) / (1 + pull)),
    Math.min(1, (share + pull / 2 + reach) / (1 + pull)),
  ];
}
