// BIOPAC AcqKnowledge's text export: the sample interval, a name and a unit line for each channel, a row of
// channel numbers, a row of sample counts, then the samples.
import { PulseError } from "../errors";
import { parseNumber } from "./cells";
import { namedTimeUnit } from "./column-roles";
import { openText } from "./delimited";
import { mapBatches, prepend } from "./lines";
import { type Format, TIME_UNITS } from "./recording";
import { tableRecording } from "./table-recording";

const INTERVAL = /^([\d.,e-]+) ?(\S{0,5}sec)\/sample/im;
const COUNT = /^(\d+) channels?/im;

export const biopac: Format = {
  recognises: (_, text) => INTERVAL.test(text) && COUNT.test(text),
  async open(bytes, options) {
    const notes: string[] = [];
    const { head, rest, lineCount } = await openText(bytes, notes);
    const [, amount, unit] = INTERVAL.exec(head.join("\n"))!;
    const countLine = head.findIndex((line) => COUNT.test(line));
    const headingLine = head.findIndex(
      (line, at) => at > countLine + 2 * parseInt(head[countLine]) - 1 && /(^|[\t,; ])CH\d+/.test(line),
    );
    if (headingLine < 0)
      throw new PulseError(
        "damaged file",
        "This AcqKnowledge export has no row of channel numbers, such as CH1.",
      );
    const separator = /[\t,;]/.exec(head[headingLine])?.[0] ?? / +/;
    const kept = head[headingLine]
      .split(separator)
      .flatMap((name, column) => (/^CH\d+/.test(name.trim()) ? column : []));
    const columns = kept.map((_, channel) =>
      (head[countLine + 1 + 2 * channel] ?? "").replace(/[\t,;]+$/, "").trim(),
    );
    const counts = head[headingLine + 1]?.split(separator) ?? [];
    const leadIsBlank = kept[0] > 0 && !counts[0]?.trim();
    // Without a time column, the counts look like samples, but are all about the number of lines.
    const areCounts =
      leadIsBlank ||
      /samples/.test(String(counts)) ||
      kept.some(
        (column) =>
          /^\d+$/.test(counts[column]?.trim()) &&
          Math.abs(Number(counts[column]) / (lineCount - headingLine - 2) - 1) < 0.25,
      );
    const samples = (lines: string[]): string[][] =>
      lines
        .filter((line) => line.trim())
        .map((line) => line.split(separator))
        .map((row) => kept.map((column) => row[column] ?? ""));
    const rate = Number(
      (1 / (parseNumber(amount.replace(",", ".")) * TIME_UNITS[namedTimeUnit(unit) ?? "ms"])).toPrecision(10),
    );
    const rows = mapBatches(prepend(head.slice(headingLine + (areCounts ? 2 : 1)), rest), samples);
    return tableRecording(
      { format: "AcqKnowledge text", rows, columns, timed: false, rate, notes, rowCount: lineCount },
      options,
    );
  },
};
