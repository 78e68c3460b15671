// ADInstruments LabChart's text export: "Key=" lines above each block, then an optional date and time, the channels and comments.
import { PulseError } from "../errors";
import { counted } from "../text";
import { parseNumber } from "./cells";
import { namedTimeUnit } from "./column-roles";
import { openText } from "./delimited";
import { mapBatches, prepend } from "./lines";
import { type Format, TIME_UNITS } from "./recording";
import { tableRecording } from "./table-recording";

export const labchart: Format = {
  recognises: (_, text) => /^Interval=\t/m.test(text) && /^ChannelTitle=\t/m.test(text),
  async open(bytes, options) {
    const notes: string[] = [];
    const { head, rest, lineCount } = await openText(bytes, notes);
    const field = (lines: string[], name: string): string =>
      (lines.find((line) => line.startsWith(`${name}=`)) ?? "").slice(name.length + 2).trimEnd();
    const [interval, titles] = [field(head, "Interval"), field(head, "ChannelTitle")];
    const columns = titles.split("\t").map((name) => name.trim());
    const [amount, unit = "s"] = interval.trim().split(/\s+/);
    const step = parseNumber(amount.replace(",", ".")) * TIME_UNITS[namedTimeUnit(unit) ?? "s"];
    const cellsOf = (line: string): string[] => line.split("#")[0].trimEnd().split("\t");
    const first = head.find((line) => line.trim() && !/^\w+=/.test(line)) ?? "";
    const lead = Math.max(0, cellsOf(first).length - columns.length);
    let blocks = 0;
    const samples = (lines: string[]): string[][] =>
      lines.flatMap((line) => {
        if (!/^\w+=/.test(line))
          return line.trim() ? [columns.map((_, column) => cellsOf(line)[lead + column] ?? "")] : [];
        const [key] = line.split("=");
        if (
          (key === "Interval" && field([line], key) !== interval) ||
          (key === "ChannelTitle" && field([line], key) !== titles)
        )
          throw new PulseError(
            "blocks differ",
            `Block ${blocks + 1} of this LabChart export has another ${key} than the first. Export the blocks one at a time.`,
          );
        if (key !== "Interval" || ++blocks === 1) return [];
        notes.splice(
          0,
          notes.length,
          ...notes.filter((note) => !note.includes("were joined")),
          `${counted(blocks, "block")} were joined, with a gap between each`,
        );
        return [columns.map(() => "NaN")];
      });
    const rate = step > 0 ? Number((1 / step).toPrecision(10)) : undefined;
    return tableRecording(
      {
        format: "LabChart text",
        rows: mapBatches(prepend(head, rest), samples),
        columns,
        timed: false,
        rate,
        notes,
        rowCount: lineCount,
      },
      options,
    );
  },
};
