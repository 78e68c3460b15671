/** Each beat is compared with this many to either side. */
const NEIGHBOURS = 3;
/** The shares of the intervals before and after the upstroke that are compared. */
const BEFORE = 0.3;
const AFTER = 0.7;
/** Of a longer interval, only this much holds the beat. */
const LONGEST_BEAT_SECONDS = 1;
/** Slopes that vary by less than this share of their size are a straight line, and have no shape to compare. */
const LEAST_VARIANCE = 1e-6;

/** Lin's concordance: like a correlation, but lower when the two differ in size. */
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
  return spread > LEAST_VARIANCE * squares ? (2 * (products - (sumA * sumB) / count)) / spread : 0;
}

/**
 * From 0 to 1, how well each beat's slope matches the two most similar of its neighbours. Only the beat
 * itself is compared, not when it comes, so an irregular rhythm scores as well as a regular one.
 */
export function likeness(slope: Float64Array, rate: number, upstrokes: readonly number[]): Float64Array {
  const count = upstrokes.length;
  const longest = LONGEST_BEAT_SECONDS * rate;
  const [best, second] = [new Float64Array(count), new Float64Array(count)];
  const intervalAfter = (beat: number): number =>
    beat >= 0 && beat < count - 1 ? Math.min(longest, upstrokes[beat + 1] - upstrokes[beat]) : longest;
  const record = (beat: number, value: number): void => {
    second[beat] = Math.max(second[beat], Math.min(best[beat], value));
    best[beat] = Math.max(best[beat], value);
  };
  for (let a = 0; a < count; a++) {
    for (let b = a + 1; b < Math.min(count, a + NEIGHBOURS + 1); b++) {
      const before = Math.round(BEFORE * Math.min(intervalAfter(a - 1), intervalAfter(b - 1)));
      const after = Math.round(AFTER * Math.min(intervalAfter(a), intervalAfter(b)));
      const value = concordance(slope, upstrokes[a], upstrokes[b], before, after);
      record(a, value);
      record(b, value);
    }
  }
  return count <= NEIGHBOURS ? best : best.map((value, beat) => (value + second[beat]) / 2);
}
