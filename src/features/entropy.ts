import { mean, sd } from "../core/maths/descriptive";

/** A long series is measured in pieces of about this many values, so that the cost grows linearly. */
const PIECE = 1000;
const TOLERANCE = 0.2;

export interface Entropies {
  approximate: number;
  sample: number;
}

function entropiesOfPiece(values: readonly (number | null)[]): Entropies {
  const x = Float64Array.from(values, (value) => value ?? NaN);
  const radius = TOLERANCE * sd(x.filter(Number.isFinite)) + 1e-9;
  // In the order of their first values, a template's matches all stand close behind it.
  const starts = [...x.keys()].filter((i) => Number.isFinite(x[i] + x[i + 1])).sort((i, j) => x[i] - x[j]);
  const reaches = Uint8Array.from(starts, (i) => Number(Number.isFinite(x[i + 2])));
  // Each template matches itself in approximate entropy, and not in sample entropy.
  const [twos, threes] = [new Float64Array(starts.length).fill(1), new Float64Array(starts.length).fill(1)];
  let shortMatches = 0,
    longMatches = 0;
  for (let a = 0; a < starts.length; a++) {
    const i = starts[a];
    for (let b = a + 1; b < starts.length && x[starts[b]] - x[i] <= radius; b++) {
      const j = starts[b];
      if (Math.abs(x[i + 1] - x[j + 1]) > radius) continue;
      twos[a]++;
      twos[b]++;
      shortMatches += reaches[a] & reaches[b];
      if (!(Math.abs(x[i + 2] - x[j + 2]) <= radius)) continue;
      threes[a]++;
      threes[b]++;
      longMatches++;
    }
  }
  const phi = (counts: Float64Array): number => mean(counts.map((count) => Math.log(count / counts.length)));
  return {
    approximate: phi(twos) - phi(threes.filter((_, a) => reaches[a])),
    sample: Math.log(shortMatches / longMatches),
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
