// NI's "LabVIEW Measurement" text file: a file header, then segments that may each have a header and a row of names.
import { PulseError } from "../errors";
import { parseNumber } from "./cells";
import { openText } from "./delimited";
import { mapBatches, prepend } from "./lines";
import type { Format } from "./recording";
import { tableRecording } from "./table-recording";

export const labview: Format = {
  recognises: (_, text) => /^\s*"?LabVIEW Measurement/.test(text),
  async open(bytes, options) {
    const notes: string[] = [];
    const { head, rest, lineCount } = await openText(bytes, notes);
    const separator = /^Writer_Version([\t,;])/m.exec(head.slice(0, 20).join("\n"))?.[1] ?? "\t";
    const rows = head.map((line) => line.split(separator));
    const field = (name: string): string | undefined => rows.find(([key]) => key === name)?.[1]?.trim();
    const heading = rows.find(([key]) => key === "X_Value")?.map((name) => name.trim());
    if (!heading)
      throw new PulseError("damaged file", "This LabVIEW file has no X_Value row above its samples.");
    // Version 1 files do not say which decimal mark they use.
    const decimal =
      (field("Decimal_Separator") ?? (separator !== "," && field("Delta_X")?.includes(",") ? "," : ".")) ===
      ","
        ? ","
        : ".";
    const isData = (row: string[]): boolean =>
      (!row[0].trim() || Number.isFinite(parseNumber(row[0], decimal))) &&
      row.slice(1).some((cell) => cell.trim());
    const times = rows.filter(isData).map(([time]) => parseNumber(time, decimal));
    const step = parseNumber(field("Delta_X"), decimal);
    // A step of exactly 1 is what LabVIEW writes for data without timing.
    const rate = step > 0 && step !== 1 ? Number((1 / step).toPrecision(10)) : undefined;
    const timed =
      times.length > 2 &&
      times.every((time, row) => time > (times[row - 1] ?? -Infinity)) &&
      times[1] - times[0] !== 1 &&
      !/freq/i.test(field("X_Dimension") ?? "");
    const kept = heading.flatMap((name, column) =>
      (column === 0 ? timed : name && name !== "X_Value" && name !== "Comment") ? column : [],
    );
    let special = false;
    const samples = (lines: string[]): string[][] =>
      lines.flatMap((line) => {
        if (line.startsWith("***")) special = line.startsWith("***Start_Special");
        const row = line.split(separator);
        return !special && isData(row) ? [kept.map((column) => row[column] ?? "")] : [];
      });
    const columns = kept.map((column) => (column ? heading[column] : "time (s)"));
    return tableRecording(
      {
        format: "LabVIEW .lvm",
        rows: mapBatches(prepend(head, rest), samples),
        columns,
        timed,
        rate,
        decimal,
        notes,
        rowCount: lineCount,
      },
      options,
    );
  },
};
