import { basename } from "node:path";
import type { Meta } from "../core/signal/types";
import { fileBytes, memoryBytes } from "./bytes";
import { metaFromName } from "./folder";
import { openRecording } from "./open-recording";
import type { ReadOptions, Recording } from "./recording";

export interface NamedFileOptions extends ReadOptions {
  /** What a file's name tells, such as `{subject}_{label}`, or `{label}/{subject}` with subfolders. */
  namePattern?: string;
  /** Details that all the records get. */
  meta?: Meta;
}

/** How many subfolders a name pattern reaches into. */
export const depthOf = (namePattern: string = ""): number => namePattern.split("/").length - 1;

/** Opens a file, or its `content` if that is at hand, with what its name tells in `meta`. */
export async function openFile(
  path: string,
  options: NamedFileOptions,
  content?: string | Uint8Array,
): Promise<Recording> {
  const named = options.namePattern ? metaFromName(path, options.namePattern) : {};
  const recording = await openRecording(
    content ? memoryBytes(content, path) : await fileBytes(path),
    options,
  );
  return { ...recording, meta: { ...recording.meta, file: basename(path), ...named, ...options.meta } };
}

/** What is known of a file that could not be read, perhaps for its name. */
export function knownFromName(path: string, namePattern: string = ""): Meta {
  try {
    return { file: basename(path), ...(namePattern && metaFromName(path, namePattern)) };
  } catch {
    return { file: basename(path) };
  }
}
