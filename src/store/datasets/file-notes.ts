import { access } from "node:fs/promises";
import { basename, dirname } from "node:path";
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

/** The folder that was read, above any subfolders that only name the row's label or subject. */
function folderOf(entry: Entry): string | undefined {
  const path = fileOf(entry);
  if (path === undefined) return undefined;
  const details = Object.values(entry.meta).map(String);
  let folder = dirname(path);
  while (folder !== dirname(folder) && details.includes(basename(folder))) folder = dirname(folder);
  return folder;
}

/** A dataset keeps its rows, so those of a folder that was read earlier are easily forgotten. */
export function severalFolders(entries: readonly Entry[]): string[] {
  const folders = [...groupBy(entries, folderOf)].flatMap(([folder, rows]) =>
    folder === undefined ? [] : `${counted(rows.length, "row")} from ${basename(folder)}`,
  );
  return folders.length > 1
    ? [
        `the rows come from ${folders.length} folders: ${listed(folders, 8)}; to start afresh, change the Dataset's name setting`,
      ]
    : [];
}

/** Only a table that was asked for outside any one study can hold several. */
export function severalStudies(entries: readonly Entry[]): string[] {
  const studies = new Set(entries.flatMap(({ study }) => study || []));
  return studies.size > 1 ? [`the rows are from several studies: ${listed([...studies])}`] : [];
}
