import { listed, PulseError } from "../../core/errors";
import type { ReadOptions, Recording } from "../recording";
import { mapBatches } from "../text/file-lines";
import { asLines, textRecording } from "../text/text-recording";
import { openWorkbook } from "./workbook";
import type { Member } from "./zip";

export async function openXlsx(
  members: ReadonlyMap<string, Member>,
  options: ReadOptions,
): Promise<Recording> {
  const sheets = await openWorkbook(members, options.sheet);
  const problems: unknown[] = [];
  // A cover sheet often comes first, so the first that can be read is taken.
  for (const sheet of sheets) {
    const notes =
      sheets.length > 1
        ? [
            `sheet "${sheet.name}" was read, of ${listed(sheets.map(({ name }) => name))}; the Sheet setting picks another`,
          ]
        : [];
    try {
      return await textRecording(
        { format: "xlsx", batches: mapBatches(sheet.rows(), asLines), notes },
        options,
      );
    } catch (error) {
      problems.push(error);
    }
  }
  throw (
    problems.find((error) => !(error instanceof PulseError && error.status === "no samples")) ?? problems[0]
  );
}
