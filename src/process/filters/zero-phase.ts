import { mean } from "../../core/maths/descriptive";
import { frequencyResponse, runSections, type Section, settlingLength, steadyState } from "./sections";

/**
 * How a record is continued past its ends. A point reflection keeps the slope, which suits a low-pass.
 * A mirror keeps the mean level, so that a high-pass sees no step.
 */
export type Padding = "point" | "mirror";

export interface FilterStage {
  sections: Section[];
  padding: Padding;
}

/** It is measured from the first sample, as the filter sees `x`. */
function padding(x: Float64Array, end: "first" | "last", length: number, kind: Padding): Float64Array {
  const last = x.length - 1;
  const pad = new Float64Array(length);
  const edge = end === "first" ? x[0] : x[last];
  for (let k = 0; k < length; k++) {
    const turn = (k + 1) % (2 * last);
    const distance = turn > last ? 2 * last - turn : turn;
    const value = x[end === "first" ? distance : last - distance];
    pad[k] = (kind === "point" ? 2 * edge - value : value) - x[0];
  }
  return pad;
}

/** Filters forwards and backwards, in place, so that nothing is delayed. */
export function filterZeroPhase(x: Float64Array, { sections, padding: kind }: FilterStage): Float64Array {
  // The offset goes round the filter, so that a flat signal stays exactly flat.
  const [offset] = x;
  const passed = offset * frequencyResponse(sections, 0, 1).gain ** 2;
  if (x.length < 2) return x.fill(passed);
  const length = Math.min(settlingLength(sections), kind === "point" ? x.length - 1 : 8 * x.length);
  // Both run outwards from their edge.
  const before = padding(x, "first", length, kind);
  const after = padding(x, "last", length, kind);
  const restingLevel = (pad: Float64Array): number => (kind === "point" ? pad[length - 1] : mean(pad));
  const forward = steadyState(sections, restingLevel(before));
  runSections(sections, before, forward, -1);
  runSections(sections, x, forward, 1, { taken: offset, given: 0 });
  runSections(sections, after, forward);
  const backward = steadyState(sections, restingLevel(after));
  runSections(sections, after, backward, -1);
  runSections(sections, x, backward, -1, { taken: 0, given: passed });
  return x;
}
