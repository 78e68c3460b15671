import { nearestIndex } from "../core/signal/extrema";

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
  const from = 0 - Math.min(before, a),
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

/** The points from each beat to the next, up to `longest`. The first entry stands for those before the first beat. */
function spansBetween(upstrokes: Int32Array, longest: number): Float64Array {
  const spans = new Float64Array(upstrokes.length + 1).fill(longest);
  for (let beat = 1; beat < upstrokes.length; beat++)
    spans[beat] = Math.min(longest, upstrokes[beat] - upstrokes[beat - 1]);
  return spans;
}

/** Keeps a beat's two best matches. */
function recordMatch(best: Float64Array, second: Float64Array, beat: number, match: number): void {
  second[beat] = Math.max(second[beat], Math.min(best[beat], match));
  best[beat] = Math.max(best[beat], match);
}

function matchWithLater(
  slope: Float64Array,
  upstrokes: Int32Array,
  spans: Float64Array,
  best: Float64Array,
  second: Float64Array,
): void {
  for (let a = 0; a < upstrokes.length; a++)
    for (let b = a + 1; b < Math.min(upstrokes.length, a + NEIGHBOURS + 1); b++) {
      const before = nearestIndex(BEFORE * Math.min(spans[a], spans[b]));
      const after = nearestIndex(AFTER * Math.min(spans[a + 1], spans[b + 1]));
      const match = concordance(slope, upstrokes[a], upstrokes[b], before, after);
      recordMatch(best, second, a, match);
      recordMatch(best, second, b, match);
    }
}

/**
 * From 0 to 1, how well each beat's slope matches the two most similar of its neighbours. Only the beat
 * itself is compared, not when it comes, so an irregular rhythm scores as well as a regular one.
 */
export function likeness(slope: Float64Array, rate: number, upstrokes: Int32Array): Float64Array {
  const count = upstrokes.length;
  const [best, second] = [new Float64Array(count), new Float64Array(count)];
  matchWithLater(slope, upstrokes, spansBetween(upstrokes, LONGEST_BEAT_SECONDS * rate), best, second);
  return count <= NEIGHBOURS ? best : best.map((value, beat) => (value + second[beat]) / 2);
}
