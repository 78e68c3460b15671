import { mean, sd, sum } from "../core/maths/descriptive";
import { range } from "../core/objects";
import { toSamples } from "../core/signal/arrays";

/** A long series is measured in pieces of about this many values, so that the cost grows linearly. */
const PIECE = 1000;
const TOLERANCE = 0.2;

export interface Entropies {
  approximate: number;
  sample: number;
}

/** Templates of three values, in the order of their first. The third is NaN where the series breaks before it. */
type Templates = [first: Float64Array, second: Float64Array, third: Float64Array];

function templatesIn(x: Float64Array): Templates {
  const starts = [...x.subarray(1).keys()]
    .filter((i) => !Number.isNaN(x[i] + x[i + 1]))
    .sort((i, j) => x[i] - x[j]);
  return range(3).map((lag) => toSamples(starts.map((i) => x.at(i + lag) ?? NaN))) as Templates;
}

/**
 * Adds to `twos` and `threes` how many other templates each one matches in so many values. It gives the number of
 * pairs that match in two and both have a third.
 */
function countMatches(
  [first, second, third]: Templates,
  radius: number,
  twos: Float64Array,
  threes: Float64Array,
): number {
  let couldMatch = 0;
  for (let a = 0; a < first.length; a++)
    // In this order, a template's matches all stand close behind it.
    for (let b = a + 1; b < first.length && first[b] - first[a] <= radius; b++) {
      if (Math.abs(second[a] - second[b]) > radius) continue;
      twos[a]++;
      twos[b]++;
      const distance = Math.abs(third[a] - third[b]);
      if (Number.isNaN(distance)) continue;
      couldMatch++;
      if (distance > radius) continue;
      threes[a]++;
      threes[b]++;
    }
  return couldMatch;
}

/** Each template matches itself in approximate entropy, and not in sample entropy. */
const phi = (matches: Float64Array): number =>
  mean(matches.map((count) => Math.log((count + 1) / matches.length)));

function entropiesOfPiece(values: readonly (number | null)[]): Entropies {
  const x = toSamples(values.map((value) => value ?? NaN));
  const radius = TOLERANCE * sd(x.filter(Number.isFinite)) + 1e-9;
  const templates = templatesIn(x);
  const [, , third] = templates;
  const [twos, threes] = [new Float64Array(third.length), new Float64Array(third.length)];
  const couldMatch = countMatches(templates, radius, twos, threes);
  return {
    approximate: phi(twos) - phi(threes.filter((_, a) => !Number.isNaN(third[a]))),
    sample: Math.log(couldMatch / (sum(threes) / 2)),
  };
}

/**
 * Approximate entropy (Pincus, PNAS 88, 1991) and sample entropy (Richman and Moorman, Am J Physiol 278,
 * 2000), with m = 2 and r = 0.2 SD. No template crosses a null.
 */
export function entropies(values: readonly (number | null)[]): Entropies {
  const count = Math.max(1, Math.round(values.length / PIECE));
  const size = Math.ceil(values.length / count);
  const pieces = Array.from({ length: count }, (_, piece) =>
    entropiesOfPiece(values.slice(piece * size, (piece + 1) * size)),
  );
  const overPieces = (kind: keyof Entropies): number =>
    mean(pieces.map((piece) => piece[kind]).filter(Number.isFinite));
  return { approximate: overPieces("approximate"), sample: overPieces("sample") };
}
