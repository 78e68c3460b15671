import { pipeline, Readable } from "node:stream";
import { createInflateRaw } from "node:zlib";
import { codeOf, PulseError } from "../errors";
import { LIMITS } from "../limits";
import { type Bytes, CHUNK_BYTES } from "./bytes";

const DIRECTORY_END = Buffer.from("PK\x05\x06", "latin1");
const DIRECTORY_ENTRY = 0x02014b50;
const LARGEST_DIRECTORY = 2 ** 22;

interface Entry {
  offset: number;
  packed: number;
  size: number;
  deflated: boolean;
}

export const damagedWorkbook = (why: string): PulseError =>
  new PulseError(
    "damaged workbook",
    `The file is not a readable xlsx workbook: ${why}. Save it again as .xlsx or CSV.`,
  );

function checkUnpacked(size: number): void {
  if (size > LIMITS.unpackedBytes)
    throw new PulseError(
      "workbook too large",
      `The workbook unpacks to more than the limit of ${LIMITS.unpackedBytes / 2 ** 20} MiB. Save it as CSV.`,
    );
}

async function* unpack(bytes: Bytes, { offset, packed, size, deflated }: Entry): AsyncGenerator<Buffer> {
  checkUnpacked(size);
  const header = await bytes.read(offset, 30);
  if (header.length < 30) throw damagedWorkbook("it is cut short");
  const start = offset + 30 + header.readUInt16LE(26) + header.readUInt16LE(28);
  async function* stored(): AsyncGenerator<Buffer> {
    for (let at = 0; at < Math.min(packed, bytes.size); at += CHUNK_BYTES)
      yield bytes.read(start + at, Math.min(CHUNK_BYTES, packed - at));
  }
  let total = 0;
  try {
    for await (const chunk of deflated
      ? pipeline(Readable.from(stored()), createInflateRaw({ chunkSize: CHUNK_BYTES }), () => {})
      : stored()) {
      // The stated size may be a lie.
      if ((total += chunk.length) > size) throw damagedWorkbook("a part unpacks to more than it states");
      yield chunk;
    }
  } catch (error) {
    throw codeOf(error)?.startsWith("Z_") ? damagedWorkbook("its packed data is damaged") : error;
  }
}

/** The members of a zip archive, each unpacked as it is read. */
export async function openZip(bytes: Bytes): Promise<Map<string, () => AsyncGenerator<Buffer>>> {
  const tail = await bytes.read(Math.max(0, bytes.size - 66_000), 66_000);
  const end = tail.lastIndexOf(DIRECTORY_END);
  if (end < 0 || end + 20 > tail.length) throw damagedWorkbook("it is cut short");
  const directory = await bytes.read(
    tail.readUInt32LE(end + 16),
    Math.min(LARGEST_DIRECTORY, tail.readUInt32LE(end + 12)),
  );
  const members = new Map<string, () => AsyncGenerator<Buffer>>();
  for (let at = 0; at + 46 <= directory.length && directory.readUInt32LE(at) === DIRECTORY_ENTRY;) {
    const [nameLength, extraLength, commentLength] = [28, 30, 32].map((field) =>
      directory.readUInt16LE(at + field),
    );
    const entry = {
      deflated: directory.readUInt16LE(at + 10) === 8,
      packed: directory.readUInt32LE(at + 20),
      size: directory.readUInt32LE(at + 24),
      offset: directory.readUInt32LE(at + 42),
    };
    members.set(directory.toString("utf8", at + 46, at + 46 + nameLength), () => unpack(bytes, entry));
    at += 46 + nameLength + extraLength + commentLength;
  }
  return members;
}
