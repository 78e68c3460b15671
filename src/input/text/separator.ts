import { parse } from "papaparse";
import { median } from "../../core/maths/descriptive";
import type { ReadOptions } from "../recording";
import { isMissing, isValue, parseClock } from "./cells";
import { commaIsDecimal } from "./decimal";
import { shareOf } from "./smoothness";

/** A space stands for any run of white space; without a separator a line is one cell. */
export type Separator = "\t" | ";" | "," | "|" | " " | null;

export function splitLine(line: string, separator: Separator): string[] {
  if (separator === " ")
    return (line.match(/"[^"]*"|\S+/g) ?? [""]).map((cell) => cell.replace(/^"|"$/g, ""));
  if (!line.includes('"')) return separator ? line.split(separator) : [line];
  const cells = parse<string[]>(line.trim() === line ? line : line.replace(/ +$/, ""), {
    delimiter: separator ?? "\0",
    newline: "\r",
  }).data[0] ?? [""];
  return cells.map((cell) => cell.replace(/^\s+"(.*)"\s*$/, "$1"));
}

/** The values in a cell, if it holds nothing else. Lines of one value do not show what would part several. */
export function valuesIn(cell: string): string[] {
  const parts = cell.split(/\S[\s;|]+\S/.test(cell) ? /,?[\s;|]+/ : ",").filter(Boolean);
  return parts.length > 1 && parts.every((part) => isValue(part) || isMissing(part)) ? parts : [cell];
}

const LINES_TO_JUDGE = 100;
export const LONGEST_JUDGED = 4096;

/** About how many cells a line has, judged by its start. */
export const cellCount = (line: string, separator: Separator): number =>
  splitLine(line.slice(0, LONGEST_JUDGED), separator).length * Math.max(1, line.length / LONGEST_JUDGED);

/** The separator under which the most of these lines are rows of values. */
export function detectSeparator(wholeLines: readonly string[], options: ReadOptions): Separator {
  const lines = wholeLines.map((line) => line.slice(0, LONGEST_JUDGED));
  const declared = /^"?sep=([,;|\t])/.exec(lines[0] ?? "");
  if (declared) return declared[1] as Separator;
  // Messages among the samples have no say.
  const sample = lines.filter((line) => /\d/.test(line)).slice(-LINES_TO_JUDGE);
  const enough = sample.length > 3 ? 0.5 : 0.3;
  const mostly = (fits: (line: string) => boolean): boolean => shareOf(sample, fits) >= enough;
  const splits = (separator: Separator): boolean =>
    mostly((line) => {
      const cells = splitLine(line, separator);
      return cells.length > 1 && cells.some(isValue);
    });
  /** As in "1, 2,\t3" and "1,2,3;": the commas separate, and the other mark only pads or ends the line. */
  const onlyPads = (separator: string): boolean =>
    (separator === "\t" && mostly((line) => /,.*\S\s*\t|, +\S/.test(line) && /,\s/.test(line))) ||
    mostly((line) => /,.*,|,.*\.|\..*,/.test(line) && !line.trimEnd().slice(1, -1).includes(separator));

  for (const separator of ["\t", ";", "|"] as const)
    if (splits(separator) && !onlyPads(separator)) return separator;
  const arePairs = shareOf(sample, (line) => /^\s*-?\d+(,\d+(e[-+]?\d+)?)?\s*$/i.test(line)) >= 0.8;
  if (arePairs && shareOf(sample, (line) => line.includes(",")) > 0.2)
    return commaIsDecimal(lines, options) ? null : ",";
  if (mostly((line) => /^\s*-?\d+(,\d+)?(\s+-?\d+(,\d+)?)+\s*$/.test(line))) return " ";
  if (splits(",")) return ",";
  return !mostly((line) => Number.isFinite(parseClock(line))) && splits(" ") ? " " : null;
}

/** A small table that may hold no numbers at all, split by the separator that gives the most even rows. */
export function splitText(lines: readonly string[]): string[][] {
  // A table that was pasted may still have its Markdown fences.
  const text = lines
    .filter((line, index) => !(index === 0 && /^"?sep=/.test(line)) && !/^\s*(#\s|```)/.test(line))
    .join("\n");
  const splits = [";", "\t", ",", "|"].map(
    (delimiter) => parse<string[]>(text, { delimiter, newline: "\n" }).data,
  );
  const evenness = (rows: string[][]): number => {
    const widths = rows.map((row) => row.length).filter((width) => width > 1);
    const usual = median(widths);
    return widths.filter((width) => width === usual).length + widths.length + 1e-3 * (usual || 0);
  };
  return splits
    .reduce((best, rows) => (evenness(rows) > evenness(best) ? rows : best))
    .map((row) => row.map((cell) => cell.replace(/^\s+"(.*)"\s*$/, "$1")));
}
