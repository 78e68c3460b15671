import { createHash } from "node:crypto";
import { giveWay } from "../give-way";
import { withSamples } from "./arrays";
import { allSamplesOf } from "./deferred";
import type { Signal } from "./types";

const SAMPLES_A_SLICE = 65_536;
const HASH_LENGTH = 24;

/** The same for two records with the same samples, whatever their names and meta. */
export async function hashOfSamples(signal: Pick<Signal, "channels">): Promise<string> {
  const hash = createHash("sha256");
  for (const samples of allSamplesOf(signal))
    for (let from = 0; from < samples.length; from += SAMPLES_A_SLICE) {
      withSamples(samples.slice(from, from + SAMPLES_A_SLICE), (piece) => hash.update(piece));
      await giveWay();
    }
  return hash.digest("hex").slice(0, HASH_LENGTH);
}
