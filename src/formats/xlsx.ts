import { listed, PulseError } from "../errors";
import type { Format } from "./recording";
import { tableRecording } from "./table-recording";
import { isWorkbook, openWorkbook } from "./workbook";

export const xlsx: Format = {
  recognises: isWorkbook,
  async open(bytes, options) {
    const sheets = await openWorkbook(bytes, options.sheet);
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
        return await tableRecording({ format: "xlsx", rows: sheet.rows(), notes }, options);
      } catch (error) {
        problems.push(error);
      }
    }
    throw (
      problems.find((error) => !(error instanceof PulseError && error.status === "no samples")) ?? problems[0]
    );
  },
};
