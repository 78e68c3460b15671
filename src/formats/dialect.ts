import { parse } from "papaparse";
import { PulseError } from "../errors";
import { differences, mean, median, sd } from "../stats/descriptive";
import { type Decimal, isComment, parseClock, parseNumber } from "./cells";
import type { ReadOptions } from "./recording";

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

const isValue = (cell: string): boolean =>
  [parseNumber(cell), parseNumber(cell, ","), parseClock(cell)].some(Number.isFinite);

/** About 1 for noise, and near 0 for a well-sampled wave. */
export const roughness = (values: number[]): number => mean(differences(values).map(Math.abs)) / sd(values);

/** Lines such as "512,25" are one column with decimal commas, or two of whole numbers. */
function commaIsDecimal(lines: string[], options: ReadOptions): boolean {
  if (options.decimal && options.decimal !== "auto") return options.decimal === "comma";
  const first = lines.findIndex((line) => /^\s*-?\d+(,\d+)?\s*$/.test(line));
  const heading = lines[first - 1];
  const data = lines.slice(first);
  const pairs = data.filter((line) => line.includes(",")).map((line) => line.trim().split(","));
  if (pairs.some(([whole, part]) => whole === "-0" || /^0\d/.test(part))) return true;
  if (heading?.includes(",")) return false;
  if (pairs.length < 0.98 * data.length - 1 || (heading && !/\s/.test(heading.trim()))) return true;
  const [wholes, parts] = [0, 1].map((column) => pairs.map((pair) => Number(pair[column])));
  const fewWholes = new Set(wholes).size <= 3 && new Set(parts).size > 20;
  if (
    pairs.length > 20 &&
    !options.channels?.length &&
    (fewWholes || (roughness(wholes) < 0.5 && roughness(parts) > 0.8))
  )
    throw new PulseError(
      "comma is ambiguous",
      `Lines such as "${pairs[0].join(",")}" may be one column with decimal commas, or two columns. Say which with the Decimal mark setting.`,
    );
  return false;
}

/** The separator under which the most lines are rows of values. */
export function detectSeparator(head: readonly string[], options: ReadOptions): Separator {
  const declared = /^"?sep=([,;|\t])/.exec(head[0] ?? "");
  if (declared) return declared[1] as Separator;
  const lines = head
    .filter((line) => line.trim() && !isComment(line))
    .slice(0, 2000)
    .map((line) => line.slice(0, 4096));
  const sample = lines.slice(-100);
  const share = (fits: (line: string) => boolean): number => sample.filter(fits).length / sample.length;
  const enough = sample.length > 3 ? 0.5 : 0.3;
  const splits = (separator: Separator): boolean =>
    share((line) => {
      const cells = splitLine(line, separator);
      return cells.length > 1 && cells.some(isValue);
    }) >= enough;
  const hasInnerCommas = share((line) => /,.*\S\s*\t|, +\S/.test(line) && /,\s/.test(line)) >= enough;
  for (const separator of ["\t", ";", "|"] as const) {
    const trailsCommas =
      share(
        (line) =>
          /,.*,|,.*\.|\..*,/.test(line) &&
          line.trimEnd().indexOf(separator) % (line.trimEnd().length - 1) <= 0,
      ) >= enough;
    if (splits(separator) && !(separator === "\t" && hasInnerCommas) && !trailsCommas) return separator;
  }
  if (
    share((line) => /^\s*-?\d+(,\d+(e[-+]?\d+)?)?\s*$/i.test(line)) >= 0.8 &&
    share((line) => line.includes(",")) > 0.2
  )
    return commaIsDecimal(lines, options) ? null : ",";
  if (share((line) => /^\s*-?\d+(,\d+)?(\s+-?\d+(,\d+)?)+\s*$/.test(line)) >= enough) return " ";
  if (splits(",")) return ",";
  return share((line) => Number.isFinite(parseClock(line))) < enough && splits(" ") ? " " : null;
}

/** A small table that may hold no numbers at all, split by the separator that gives the most even rows. */
export function splitText(lines: readonly string[]): string[][] {
  const text = lines
    .filter((line, index) => !(index === 0 && /^"?sep=/.test(line)) && !/^\s*#\s/.test(line))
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

export function detectDecimal(
  rows: readonly string[][],
  { decimal = "auto" }: ReadOptions,
  notes: string[],
): Decimal {
  if (decimal !== "auto") return decimal === "comma" ? "," : ".";
  const cells = rows
    .slice(-500)
    .flatMap((row) => row.slice(0, 200))
    .map((cell) => cell.trim())
    .filter((cell) => /^[-+−]?[\d.,\s]+(e[-+]?\d+)?$/i.test(cell));
  const count = (pattern: RegExp): number => cells.filter((cell) => pattern.test(cell)).length;
  const [commas, points] = [count(/,[^.]*$/), count(/\.[^,]*$/)];
  const mark = commas > points ? "," : ".";
  // 998 beside 1,002 shows that the mark groups thousands.
  const grouping = count(mark === "," ? /^-?[1-9]\d{0,2}(,\d{3})+$/ : /^-?[1-9]\d{0,2}(\.\d{3})+$/);
  const groups =
    grouping > 0 &&
    grouping === Math.max(commas, points) &&
    count(/^-?\d{3}$/) > 0 &&
    count(/^-?[1-9][.,]\d{3}$/) > 0 &&
    count(/^-?\d{3}[.,]/) === 0;
  if (groups && mark === ",") notes.push("commas were read as thousands separators");
  else if (mark === ",") notes.push("commas were read as decimal marks");
  return mark === "," && !groups ? "," : ".";
}
