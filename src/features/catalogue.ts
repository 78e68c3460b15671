import { BEAT_FEATURES } from "../beats/summary";
import type { Feature } from "../core/feature";
import { LEVEL_FEATURES } from "../process/transforms/levels";
import { APG_FEATURES } from "./apg";
import { BER_EDGES, berFeatures } from "./ber";
import { CONTOUR_FEATURES } from "./contour-features";
import { type CatalogueEntry, defineFeatures, entryNamed } from "./define-features";
import { DOSHA_FEATURES } from "./dosha";
import { HARMONIC_FEATURES } from "./harmonics";
import { DEVIATION_FEATURES } from "./reference/deviation";
import { TITLES } from "./titles";
import { TRANSIT_FEATURES } from "./transit";
import { VARIABILITY_FEATURES } from "./variability";

const BY_NODE: Record<string, readonly Feature<never>[]> = {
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

/** The stock features. */
export const CATALOGUE: CatalogueEntry[] = Object.entries(BY_NODE).flatMap(([name, features]) =>
  defineFeatures({
    name,
    features: features.map((feature) => ({ title: TITLES[feature.name], ...feature })),
  }),
);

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
  // A channel's name may have underscores too, so the longest known ending wins.
  for (let at = fullName.indexOf("_"); at >= 0; at = fullName.indexOf("_", at + 1)) {
    const entry = entryNamed(fullName.slice(at + 1));
    if (entry) return entry;
  }
}

/** A full name in plain words: "Pulse rate, vata" for `vata_rate_bpm`. A name that is not ours stays as it is. */
export function plainName(fullName: string): string {
  const info = featureInfo(fullName);
  if (!info) return fullName;
  const channel = fullName.slice(0, -info.name.length - 1);
  return channel === "pulse" ? info.title : `${info.title}, ${channel.replaceAll("_", " ")}`;
}
