// How many subjects a difference needs. It rests on the spread that was seen, and never on the difference that was.
import { shiftedTTail, tQuantile } from "../../core/maths/distributions";
import type { TTest } from "./hypothesis-tests";

export const POWER = 0.8;
/** Beyond this, the t distribution is as good as normal, and the library's shifted one is slow. */
const MOST_EXACT_DF = 200;

const known = new Map<string, number>();

/** How many standard errors a true difference must be, for a two-sided t-test to find it with that power. */
function detectableErrors(df: number, alpha: number): number {
  const key = `${df} ${alpha}`;
  if (known.has(key)) return known.get(key)!;
  const critical = tQuantile(1 - alpha / 2, df);
  const rough = critical + tQuantile(POWER, df);
  let [low, high] = [rough / 2, 2 * rough];
  while (df <= MOST_EXACT_DF && high - low > 1e-5) {
    const middle = (low + high) / 2;
    if (shiftedTTail(critical, df, middle) < POWER) low = middle;
    else high = middle;
  }
  known.set(key, df <= MOST_EXACT_DF ? high : rough);
  return known.get(key)!;
}

export const detectableDifference = ({ error, df }: Pick<TTest, "error" | "df">, alpha: number): number =>
  df >= 2 ? error * detectableErrors(Math.round(df), alpha) : NaN;

/** In each of two groups, or as pairs. `effect` is the difference in SDs: of the values, or of the pairs' changes. */
export function subjectsNeeded(effect: number, isPaired: boolean, alpha: number): number {
  if (!(Math.abs(effect) > 1e-4 && Number.isFinite(effect))) return NaN;
  const groups = isPaired ? 1 : 2;
  let count = Math.max(3, Math.floor(groups * (detectableErrors(1e6, alpha) / effect) ** 2));
  while (
    Math.abs(effect) * Math.sqrt(count / groups) <
    detectableErrors(Math.min(1e6, groups * (count - 1)), alpha)
  )
    count++;
  return count;
}
