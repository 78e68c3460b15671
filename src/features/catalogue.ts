import { BEAT_FEATURES } from "../beats/summary";
import { DEVIATION_FEATURES } from "../reference/deviation";
import { LEVEL_FEATURES } from "../transforms/levels";
import { APG_FEATURES } from "./apg";
import { BER_EDGES, berFeatures } from "./ber";
import { CONTOUR_FEATURES } from "./contour-features";
import { DOSHA_FEATURES } from "./dosha";
import type { FeatureInfo } from "./feature";
import { HARMONIC_FEATURES } from "./harmonics";
import { TRANSIT_FEATURES } from "./transit";
import { VARIABILITY_FEATURES } from "./variability";

const BY_NODE: Record<string, readonly FeatureInfo[]> = {
  "peak-detect": BEAT_FEATURES,
  "apg-features": APG_FEATURES,
  "contour-features": CONTOUR_FEATURES,
  ber: berFeatures(BER_EDGES),
  harmonics: HARMONIC_FEATURES,
  variability: VARIABILITY_FEATURES,
  transit: TRANSIT_FEATURES,
  dosha: DOSHA_FEATURES,
  reference: DEVIATION_FEATURES,
  transform: LEVEL_FEATURES,
};

export const CATALOGUE: (FeatureInfo & { node: string })[] = Object.entries(BY_NODE).flatMap(
  ([node, features]) =>
    features.map(({ name, unit, definition, source }) => ({ node, name, unit, definition, source })),
);

const longestFirst = CATALOGUE.toSorted((a, b) => b.name.length - a.name.length);

/** The entry for a full name such as `vata_rate_bpm`. */
export function featureInfo(fullName: string): FeatureInfo | undefined {
  const name = fullName.replace(/_ber_\d+$/, (band) => (Number(band.slice(5)) > 10 ? "_ber_1" : band));
  return longestFirst.find((entry) => name.endsWith(`_${entry.name}`));
}
