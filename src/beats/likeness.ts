import type { Mark } from "./marks";
import type { Trace } from "./trace";

const NEIGHBOURS = 3;
/** The shares of the intervals before and after the steepest point that are compared. */
const BEFORE = 0.3,
  AFTER = 0.7;

/** Like a correlation, but lower when the two differ in size. */
function concordance(slope: Float64Array, a: number, b: number, before: number, after: number): number {
  const from = -Math.min(before, a),
    to = Math.min(after, slope.length - 1 - b);
  const count = to - from + 1;
  let sumA = 0,
    sumB = 0,
    products = 0,
    squares = 0;
  for (let k = from; k <= to; k++) {
    const x = slope[a + k],
      y = slope[b + k];
    sumA += x;
    sumB += y;
    products += x * y;
    squares += x * x + y * y;
  }
  const spread = squares - (sumA * sumA + sumB * sumB) / count;
  return spread > 1e-6 * squares ? (2 * (products - (sumA * sumB) / count)) / spread : 0;
}

/**
 * From 0 to 1, how well each beat's slope matches the two most similar of its neighbours. Only the beat
 * itself is compared, not when it comes, so an irregular rhythm scores as well as a regular one.
 */
export function likeness({ rate, slope }: Trace, marks: readonly Mark[]): Float64Array {
  const count = marks.length;
  const [best, second] = [new Float64Array(count), new Float64Array(count)];
  const intervalAfter = (beat: number): number =>
    beat >= 0 && beat < count - 1 ? Math.min(rate, marks[beat + 1].steepest - marks[beat].steepest) : rate;
  const record = (beat: number, value: number): void => {
    second[beat] = Math.max(second[beat], Math.min(best[beat], value));
    best[beat] = Math.max(best[beat], value);
  };
  for (let a = 0; a < count; a++) {
    for (let b = a + 1; b < Math.min(count, a + NEIGHBOURS + 1); b++) {
      const before = Math.round(BEFORE * Math.min(intervalAfter(a - 1), intervalAfter(b - 1)));
      const after = Math.round(AFTER * Math.min(intervalAfter(a), intervalAfter(b)));
      const value = concordance(slope, marks[a].steepest, marks[b].steepest, before, after);
      record(a, value);
      record(b, value);
    }
  }
  return count <= 3 ? best : best.map((value, beat) => (value + second[beat]) / 2);
}
