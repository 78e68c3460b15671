// Plain files in a POSIX tar stream. Unlike a zip file, it is written and read in one pass, at any size.

export interface TarFile {
  path: string;
  size: number;
  /** Exactly `size` bytes. A reader must take them all before it asks for the next file. */
  content: AsyncIterable<Buffer> | Iterable<Buffer>;
}

const BLOCK = 512;
/** Each field of a header, as its first byte and the one after its last. */
const FIELD = {
  name: [0, 100],
  mode: [100, 108],
  size: [124, 136],
  time: [136, 148],
  checksum: [148, 156],
  type: [156, 157],
  magic: [257, 265],
} as const;
const TYPE = { file: "0", folder: "5", extended: "x" };
const MOST_EXTENDED_BYTES = 2 ** 14;
const LARGEST_OCTAL_SIZE = 8 ** 11 - 1;

const paddingAfter = (size: number): number => (BLOCK - (size % BLOCK)) % BLOCK;
const octal = (value: number, digits: number): string => value.toString(8).padStart(digits, "0");

const checksumOf = (header: Buffer): number =>
  Buffer.from(header)
    .fill(" ", ...FIELD.checksum)
    .reduce((sum, byte) => sum + byte, 0);

function headerOf(name: string, size: number, type: string): Buffer {
  const header = Buffer.alloc(BLOCK);
  const put = ([from, to]: readonly [number, number], text: string): number =>
    header.write(text, from, to - from);
  put(FIELD.name, name);
  put(FIELD.mode, octal(0o644, 7));
  put(FIELD.size, octal(Math.min(size, LARGEST_OCTAL_SIZE), 11));
  put(FIELD.time, octal(Math.floor(Date.now() / 1000), 11));
  put(FIELD.type, type);
  put(FIELD.magic, "ustar\x0000");
  put(FIELD.checksum, `${octal(checksumOf(header), 6)}\0 `);
  return header;
}

/** A line of an extended header starts with its own length, the digits of which count too. */
function extendedLine(key: string, value: string | number): string {
  const rest = ` ${key}=${value}\n`;
  const bytes = Buffer.byteLength(rest);
  return `${bytes + String(bytes + String(bytes).length).length}${rest}`;
}

/** Each file has an extended header, which holds a path and a size of any length. */
export async function* writeTar(files: AsyncIterable<TarFile>): AsyncGenerator<Buffer> {
  for await (const { path, size, content } of files) {
    const extended = Buffer.from(extendedLine("path", path) + extendedLine("size", size));
    yield Buffer.concat([
      headerOf("PaxHeader", extended.length, TYPE.extended),
      extended,
      Buffer.alloc(paddingAfter(extended.length)),
      headerOf(path, size, TYPE.file),
    ]);
    yield* content;
    yield Buffer.alloc(paddingAfter(size));
  }
  yield Buffer.alloc(2 * BLOCK);
}

/** Hands a stream out in the lengths that are asked for. */
class Portions {
  private rest: Buffer = Buffer.alloc(0);

  constructor(private readonly source: AsyncIterator<Buffer>) {}

  async *pieces(length: number): AsyncGenerator<Buffer> {
    for (let left = length; left > 0;) {
      if (this.rest.length === 0) {
        const next = await this.source.next();
        if (next.done) throw new Error("it ends too soon");
        this.rest = next.value;
      }
      const piece = this.rest.subarray(0, left);
      this.rest = this.rest.subarray(piece.length);
      left -= piece.length;
      yield piece;
    }
  }

  async whole(length: number): Promise<Buffer> {
    const pieces: Buffer[] = [];
    for await (const piece of this.pieces(length)) pieces.push(piece);
    return Buffer.concat(pieces);
  }

  async skipRest(): Promise<void> {
    while (!(await this.source.next()).done);
  }
}

/** It reads `bytes` to their very end, where a compressed stream has its checksum. Links are refused. */
export async function* readTar(bytes: AsyncIterable<Buffer>): AsyncGenerator<TarFile> {
  const portions = new Portions(bytes[Symbol.asyncIterator]());
  let extended = "";
  for (;;) {
    const header = await portions.whole(BLOCK);
    if (header.every((byte) => byte === 0)) return await portions.skipRest();
    const text = (field: keyof typeof FIELD): string =>
      header.toString("utf8", ...FIELD[field]).split("\0")[0];
    const stated = (key: string): string | undefined =>
      new RegExp(`(?:^|\n)\\d+ ${key}=([^\n]*)`).exec(extended)?.[1];
    const [path, type] = [stated("path") ?? text("name"), text("type")];
    const size = Number(stated("size") ?? parseInt(text("size"), 8));
    if (parseInt(text("checksum"), 8) !== checksumOf(header) || !Number.isSafeInteger(size) || size < 0)
      throw new Error("a header in it is not valid");
    extended = "";
    if (type === TYPE.file) yield { path, size, content: portions.pieces(size) };
    else if (type === TYPE.extended && size <= MOST_EXTENDED_BYTES)
      extended = (await portions.whole(size)).toString();
    else if (type !== TYPE.folder) throw new Error("it holds something that is not a plain file");
    await portions.whole(paddingAfter(size));
  }
}
