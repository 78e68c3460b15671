import { statSync } from "node:fs";
import { hostname } from "node:os";
import { codeOf } from "../../core/errors";

/** The process that has a file open. Two Node-REDs may share a folder, and each must tell the other's work from a crash's. */
export interface Writer {
  host: string;
  pid: number;
}

/** Process ids are used again, and another computer's cannot be looked up, so the files must also be this fresh. */
const FRESH_MS = 60_000;

export const thisWriter = (): Writer => ({ host: hostname(), pid: process.pid });

function isRunning(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === "EPERM";
  }
}

/** Whether another process is still writing to one of `paths`. */
export function isWrittenElsewhere(writer: Writer | undefined, paths: readonly string[]): boolean {
  if (!writer || (writer.host === hostname() && (writer.pid === process.pid || !isRunning(writer.pid))))
    return false;
  return paths.some(
    (path) => Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0) < FRESH_MS,
  );
}
