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
  finish(): { tail: Buffer; patch?: { at: number; bytes: Buffer } };
}
