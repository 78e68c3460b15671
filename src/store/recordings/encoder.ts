import { allSamplesOf, excerptOf } from "../../core/signal/deferred";
import { gapMask } from "../../core/signal/signal";
import type { Signal } from "../../core/signal/types";
import type { Patch } from "../base/new-file";

/** Samples to write, with a 1 in `inGap` for each that was bridged. */
export interface Samples {
  channels: number[][];
  inGap: Uint8Array;
}

/** Turns a stream into the bytes of one file. What it has given so far is always a file that opens. */
export interface Encoder {
  /** Undefined when this file cannot hold the samples, and a new one is needed. */
  encode(samples: Samples): Buffer | undefined;
  /** The last bytes, and any to write over earlier ones. */
  finish(): { tail: Buffer; patch?: Patch };
  /** Brings the header up to date with what has been given so far. */
  patch?(): Patch | undefined;
}

const PIECE = 8192;

/** The first `length` samples of a signal, in pieces that are quick to encode. */
export function* inPieces(signal: Signal, length = Infinity): Generator<Samples> {
  const inGap = gapMask(signal).subarray(0, length);
  for (let from = 0; from < inGap.length; from += PIECE) {
    const to = Math.min(inGap.length, from + PIECE);
    yield {
      channels: allSamplesOf(signal).map((samples) => excerptOf(samples, from, to)),
      inGap: inGap.subarray(from, to),
    };
  }
}
