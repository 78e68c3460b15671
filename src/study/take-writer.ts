import { csvEncoder } from "../recorder/csv-encoder";
import type { Encoder } from "../recorder/encoder";
import { NewFile } from "../recorder/new-file";
import { gapMask, lengthOf } from "../signal/signal";
import type { Signal } from "../signal/types";
import type { Take } from "./take";

const PIECE = 8192;

/** Writes one take's samples as they come, in the recorder's CSV. What it has written is always a file that opens. */
export class TakeWriter {
  private readonly file: NewFile;
  private readonly encoder: Encoder;

  constructor(folder: string, { id, rate, start, channels, meta }: Take, { steps }: Signal) {
    this.file = new NewFile(folder, id, ".csv");
    this.encoder = csvEncoder({ rate, start, channels, meta, steps });
  }

  /** A live block, up to `most` samples of it. Calls need not wait for each other. */
  append(block: Signal, most = Infinity): Promise<void> {
    return this.write(block, gapMask(block), 0, Math.min(most, lengthOf(block)));
  }

  /** A record of any length, no faster than the disk takes it. */
  async appendWhole(record: Signal): Promise<void> {
    const inGap = gapMask(record);
    for (let from = 0; from < inGap.length; from += PIECE)
      await this.write(record, inGap, from, Math.min(inGap.length, from + PIECE));
  }

  close(): Promise<void> {
    return this.file.close();
  }

  private write(signal: Signal, inGap: Uint8Array, from: number, to: number): Promise<void> {
    const channels = Object.values(signal.channels).map((samples) => samples.slice(from, to));
    return this.file.append(this.encoder.encode({ channels, inGap: inGap.subarray(from, to) })!);
  }
}
