import { rolesPart } from "../../core/signal/roles";
import type { Signal } from "../../core/signal/types";
import { NewFile } from "../base/new-file";
import { csvEncoder } from "../recordings/csv-encoder";
import { type Encoder, inPieces } from "../recordings/encoder";
import type { Take } from "./take";

/** Writes one take's samples as they come, in the recorder's CSV. What it has written is always a file that opens. */
export class TakeWriter {
  private readonly file: NewFile;
  private readonly encoder: Encoder;

  constructor(folder: string, { id, rate, start, channels, meta }: Take, { steps, content, roles }: Signal) {
    this.file = new NewFile(folder, id, ".csv");
    this.encoder = csvEncoder({ rate, start, channels, meta, steps, content, ...rolesPart(roles) });
  }

  /** The first `length` samples of a live block. Calls need not wait for each other. */
  async append(block: Signal, length: number): Promise<void> {
    await Promise.all(
      [...inPieces(block, length)].map((samples) => this.file.append(this.encoder.encode(samples)!)),
    );
  }

  /** A record of any length, no faster than the disk takes it. */
  async appendWhole(record: Signal): Promise<void> {
    for (const samples of inPieces(record)) await this.file.append(this.encoder.encode(samples)!);
  }

  close(): Promise<void> {
    return this.file.close();
  }
}
