import { BEAT_FEATURES } from "../beats/summary";
import { DEVIATION_FEATURES } from "../reference/deviation";
import { LEVEL_FEATURES } from "../transforms/levels";
import { APG_FEATURES } from "./apg";
import { BER_EDGES, berFeatures } from "./ber";
import { CONTOUR_FEATURES } from "./contour-features";
import { DOSHA_FEATURES } from "./dosha";
import type { FeatureInfo } from "./feature";
import { HARMONIC_FEATURES } from "./harmonics";
import { TITLES } from "./titles";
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

export type CatalogueEntry = Required<FeatureInfo> & { node: string };

export const CATALOGUE: CatalogueEntry[] = Object.entries(BY_NODE).flatMap(([node, features]) =>
  features.map(({ name, title = TITLES[name], unit, definition, source }) => ({
    node,
    name,
    title,
    unit,
    definition,
    source,
  })),
);

const longestFirst = CATALOGUE.toSorted((a, b) => b.name.length - a.name.length);

/** The entry for a full name such as `vata_rate_bpm`. */
export function featureInfo(fullName: string): CatalogueEntry | undefined {
  const band = Number(/_ber_(\d+)$/.exec(fullName)?.[1]);
  if (band >= BER_EDGES.length)
    return {
      ...featureInfo("pulse_ber_1")!,
      name: `ber_${band}`,
      title: `Energy in band ${band}`,
      definition: "The energy in this band over that of all the bands",
    };
  return longestFirst.find((entry) => fullName.endsWith(`_${entry.name}`));
}

/** A full name in plain words: "Pulse rate, vata" for `vata_rate_bpm`. A name that is not ours stays as it is. */
export function plainName(fullName: string): string {
  const info = featureInfo(fullName);
  if (!info) return fullName;
  const channel = fullName.slice(0, -info.name.length - 1);
  return channel === "pulse" ? info.title : `${info.title}, ${channel.replaceAll("_", " ")}`;
}
