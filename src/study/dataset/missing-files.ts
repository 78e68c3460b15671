import { access } from "node:fs/promises";
import { basename } from "node:path";
import { listed } from "../../core/errors";
import { groupBy } from "../../core/objects";
import { counted } from "../../core/text";
import { fileOf } from "./earlier-rows";
import type { Entry } from "./entry";

/** A note about the rows whose file is no longer where it was read. They are still used. */
export async function missingFiles(entries: readonly Entry[]): Promise<string[]> {
  const gone: string[] = [];
  let rowCount = 0;
  for (const [path, rows] of groupBy(entries, fileOf)) {
    if (path === undefined) continue;
    await access(path).catch(() => {
      gone.push(basename(path));
      rowCount += rows.length;
    });
  }
  return gone.length
    ? [`still used, though the file has gone: ${counted(rowCount, "row")}, from ${listed(gone, 8)}`]
    : [];
}
