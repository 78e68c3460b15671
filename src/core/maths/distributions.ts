import type * as Jstat from "jstat";

// Loaded on first use, to keep Node-RED's start quick.
// eslint-disable-next-line @typescript-eslint/no-require-imports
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
