import { randomUUID } from "node:crypto";
import { type Stats, statSync } from "node:fs";
import { mkdir, open, readFile, rename, rm, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { codeOf } from "../../core/errors";
import { fileError } from "../../core/file-error";

/** After a power cut the file holds either its old or its new content. */
export async function writeAtomically(path: string, content: string | AsyncIterable<string>): Promise<void> {
  const temporary = `${path}.${randomUUID().slice(0, 8)}.tmp`;
  try {
    await mkdir(dirname(path), { recursive: true });
    const file = await open(temporary, "wx");
    try {
      await writeFile(file, content);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(temporary, path);
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => {});
    throw fileError(error, "write", path);
  }
}

/** Undefined when there is no such file. */
export async function readIfPresent(path: string): Promise<string | undefined> {
  try {
    return await readFile(path, "utf8");
  } catch (error) {
    if (codeOf(error) === "ENOENT") return undefined;
    throw fileError(error, "read", path);
  }
}

/** Changes whenever anything writes to the file or replaces it. It is empty when there is no such file. */
export async function stampOf(path: string): Promise<string> {
  try {
    // Every live prediction asks, and waking another thread for it costs far more than the look itself.
    return stamp(statSync(path));
  } catch (error) {
    if (codeOf(error) === "ENOENT") return "";
    throw fileError(error, "read", path);
  }
}

export const stamp = ({ ino, size, mtimeMs, ctimeMs }: Stats): string => [ino, size, mtimeMs, ctimeMs].join();
