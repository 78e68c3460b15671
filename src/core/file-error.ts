import { codeOf, messageOf, PulseError } from "./errors";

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
