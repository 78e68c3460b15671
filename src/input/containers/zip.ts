import { Readable } from "node:stream";
import { messageOf, PulseError } from "../../core/errors";
import { LIMITS } from "../../core/limits";
import { type Bytes, checkUnpacked, chunksOf } from "../bytes";

/** A member of an archive, which is unpacked as it is read. */
export type Member = () => AsyncGenerator<Buffer>;

export const isZip = (head: Buffer): boolean => head.toString("latin1", 0, 4) === "PK\x03\x04";

const damaged = (error: unknown): PulseError =>
  error instanceof PulseError
    ? error
    : new PulseError(
        "damaged archive",
        `The zip archive or workbook is cut short, damaged or locked (${messageOf(error).slice(0, 80)}). Save it again.`,
      );

/** The files in a zip archive, by their paths. */
export async function openZip(bytes: Bytes): Promise<Map<string, Member>> {
  const { fromRandomAccessReaderPromise, RandomAccessReader } = await import("yauzl");
  class BytesReader extends RandomAccessReader {
    override _readStreamForRange(start: number, end: number): Readable {
      return Readable.from(chunksOf(bytes, start, end), { objectMode: false });
    }
  }
  const members = new Map<string, Member>();
  try {
    const archive = await fromRandomAccessReaderPromise(new BytesReader(), bytes.size, { autoClose: false });
    if (archive.entryCount > LIMITS.folderFiles) throw new Error(`it has over ${LIMITS.folderFiles} members`);
    for await (const entry of archive.eachEntry()) {
      if (entry.fileName.endsWith("/")) continue;
      // yauzl stops a member that unpacks to more than it states.
      members.set(entry.fileName, async function* unpack() {
        checkUnpacked(entry.uncompressedSize);
        try {
          yield* await archive.openReadStreamPromise(entry);
        } catch (error) {
          const isLarger = messageOf(error).startsWith("too many bytes");
          throw damaged(isLarger ? new Error("a part unpacks to more than it states") : error);
        }
      });
    }
  } catch (error) {
    throw damaged(error);
  }
  return members;
}
