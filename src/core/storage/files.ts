import { createHash, randomUUID } from "node:crypto";
import { type Stats, statSync } from "node:fs";
import { mkdir, open, readFile, rename, rm, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { codeOf, messageOf, PulseError } from "../errors";

const CAUSES: Record<string, [status: string, cause: string]> = {
  ENOENT: ["no such file", "it does not exist. Check the path"],
  ENOTDIR: ["no such file", "a part of its path is not a folder. Check the path"],
  EACCES: ["no permission", "Node-RED's user has no permission for it"],
  EROFS: ["read-only disk", "the disk is read-only"],
  ENOSPC: ["disk full", "the disk is full. Free some space"],
  EFBIG: ["disk full", "the disk allows no larger file. Rotate files sooner"],
  EDQUOT: ["disk full", "the disk quota is full. Free some space"],
};

export function fileError(error: unknown, action: "read" | "write", path: string): PulseError {
  if (error instanceof PulseError) return error;
  const [status, cause] = CAUSES[codeOf(error) ?? ""] ?? [`cannot ${action}`, messageOf(error)];
  return new PulseError(status, `Cannot ${action} ${path}: ${cause}.`);
}

/** A user's text as one file name, which cannot lead out of its folder on any system. */
export function safeFileName(text: string): string {
  const name = [...text.normalize("NFC").replace(/[^\p{L}\p{M}\p{N}_-]+/gu, "_")].slice(0, 60).join("");
  return /^(|con|prn|aux|nul|com\d|lpt\d)$/i.test(name) ? `_${name}` : name;
}

/** A short stand-in for a value, which changes when the value does. */
export const digest = (value: unknown): string =>
  createHash("sha256").update(JSON.stringify(value)).digest("hex").slice(0, 12);

/** As `safeFileName`, but two texts never share a name: one that had to be changed gets its digest added. */
export function distinctFileName(text: string): string {
  const name = safeFileName(text);
  return name === text.normalize("NFC") ? name : `${name}-${digest(text.normalize("NFC")).slice(0, 6)}`;
}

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

export function parseStored(text: string, what: string): unknown {
  try {
    return JSON.parse(text.replace(/^\uFEFF/, ""));
  } catch (error) {
    throw new PulseError(
      "damaged file",
      `${what} is not valid JSON (${messageOf(error)}). Restore it from a backup, or move it away.`,
    );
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
