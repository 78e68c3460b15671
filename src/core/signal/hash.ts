import { createHash } from "node:crypto";
import { giveWay } from "../slices";
import { withSamples } from "./arrays";
import { allSamplesOf, type ChannelSamples } from "./deferred";
import type { Signal } from "./types";

const SAMPLES_A_SLICE = 65_536;
const HASH_LENGTH = 24;

function* piecesOf(signal: Pick<Signal, "channels">): Generator<ChannelSamples> {
  for (const samples of allSamplesOf(signal))
    for (let from = 0; from < samples.length; from += SAMPLES_A_SLICE)
      yield samples.slice(from, from + SAMPLES_A_SLICE);
}

/** The same for two records with the same samples, whatever their names and meta. */
export function hashOfSamples(signal: Pick<Signal, "channels">): string {
  const hash = createHash("sha256");
  for (const piece of piecesOf(signal)) withSamples(piece, (x) => hash.update(x));
  return hash.digest("hex").slice(0, HASH_LENGTH);
}

/** As `hashOfSamples`, for a record that is long enough to hold up a live stream. */
export async function hashInSlices(signal: Pick<Signal, "channels">): Promise<string> {
  const hash = createHash("sha256");
  for (const piece of piecesOf(signal)) {
    withSamples(piece, (x) => hash.update(x));
    await giveWay();
  }
  return hash.digest("hex").slice(0, HASH_LENGTH);
}
