import { LIMITS } from "../../src/core/limits";
import type { Message } from "../../src/core/message";
import { isObject } from "../../src/core/objects";
import { checkUnpacked } from "../../src/input/bytes";
import type { Stage } from "../shared/stage";

/** Whether a message holds one line or chunk of a file, as the read file node can send it. */
export const isFilePart = ({ filename, parts }: Message): boolean =>
  Boolean(filename) && isObject(parts) && (parts.type === "string" || parts.type === "buffer");

/** Gathers the parts of each file. With the last, it gives one message with the whole content. */
export function fileGatherer(stage: Stage): (msg: Message) => Message | undefined {
  const files = stage.streams<{ pieces: Buffer[]; size: number }>();
  return ({ parts, ...msg }) => {
    const { id, type, index, count } = parts as Record<string, unknown>;
    const key = `file ${String(id)}`;
    const file = files.get(key, () => ({ pieces: [], size: 0 }));
    const piece = Buffer.isBuffer(msg.payload)
      ? msg.payload
      : Buffer.from(`${String(msg.payload ?? "")}${type === "string" ? "\n" : ""}`);
    file.size += piece.length;
    // Past the limit, only the size is kept, for the one error at the end.
    if (file.size <= LIMITS.unpackedBytes) file.pieces.push(piece);
    if (Number(index) + 1 !== count) return undefined;
    files.end(key, "complete");
    checkUnpacked(file.size);
    return { ...msg, payload: Buffer.concat(file.pieces) };
  };
}
