import { createHash } from "node:crypto";
import { withSamples } from "./arrays";
import type { Signal } from "./types";

/** The same for two records with the same samples, whatever their names and meta. */
export function hashOfSamples({ channels }: Pick<Signal, "channels">): string {
  const hash = createHash("sha256");
  for (const samples of Object.values(channels)) withSamples(samples, (x) => hash.update(x));
  return hash.digest("hex").slice(0, 24);
}
