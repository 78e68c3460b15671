import { mapValues } from "../core/objects";
import type { Features } from "../core/signal/types";
import { LEAST_QUALITY } from "./physiology";

const QUALITY = "_quality";

const qualitiesIn = (features: Features): [channel: string, quality: number][] =>
  Object.keys(features)
    .filter((name) => name.endsWith(QUALITY))
    .map((name) => [name.slice(0, -QUALITY.length), features[name] ?? 0]);

/** Whether peak-detect has judged a row's signal, and found no channel of it good. */
export function isPoor(features: Features, leastQuality: number = LEAST_QUALITY): boolean {
  const judged = qualitiesIn(features);
  return judged.length > 0 && judged.every(([, quality]) => quality < leastQuality);
}

/** Where only some sensors are poor, only their features go. */
export function withoutPoorChannels(features: Features, leastQuality: number): Features {
  const judged = qualitiesIn(features).sort(([a], [b]) => b.length - a.length);
  if (judged.every(([, quality]) => quality >= leastQuality)) return features;
  return mapValues(features, (value, name) => {
    const [, quality = 1] = judged.find(([channel]) => name.startsWith(`${channel}_`)) ?? [];
    return quality < leastQuality && !name.endsWith(QUALITY) ? null : value;
  });
}
