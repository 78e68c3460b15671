import { PulseError } from "../errors";
import { LIMITS } from "../limits";
import { range } from "../objects";
import { type Decimal, isComment, isMissing, parseClock, parseNumber } from "./cells";

/** Where a table's values begin, and what stands above them. */
export interface Layout {
  firstRow: number;
  /** An empty name for a column that has none. */
  columns: string[];
  units: string[];
  kinds: ("number" | "clock" | "other")[];
  /** The rows above the values, as text. */
  preamble: string[];
}

const UNIT =
  /^([([].*[)\]]|[mµμunk]?(s|v|a|pa|hz)|m?sec(ond)?s?|(milli|micro)seconds?|min|volts?|a\.?u\.?|n\.?u\.?|mmhg|bpm|counts?|adc|raw|lsb|units?|%|-|°c|hh:mm:ss\S*|)$/i;

export const isBlankRow = (row: readonly string[]): boolean => row.every((cell) => !cell.trim());

export const filledWidth = (row: readonly string[]): number =>
  row.findLastIndex((cell) => cell.trim() !== "") + 1;

export const cleanName = (cell = ""): string =>
  cell
    .replace(/[\u200B\uFEFF]/g, "")
    .replace(/\s+/g, " ")
    .trim()
    .replace(/^'(.*)'$/, "$1");

function findHeading(above: string[][], kinds: Layout["kinds"]): Pick<Layout, "columns" | "units"> {
  const valued = range(kinds.length).filter((column) => kinds[column] !== "other");
  const names = (row: string[]): boolean =>
    valued.filter((column) => cleanName(row[column])).length >=
      Math.max(Math.min(2, valued.length - 1), valued.length - 1, 1) &&
    filledWidth(row) >= valued.at(-1)! + 1 &&
    !row.every((cell) => /^[-=_\s]*$/.test(cell));
  const areUnits = (row: string[]): boolean => row.every((cell) => UNIT.test(cleanName(cell)));
  const plain = above.filter((row) => !isComment(row[0]));
  // numpy writes the heading as a comment.
  const commented = above
    .slice(-1)
    .filter((row) => row.length === kinds.length && row.length > 1)
    .map(([first, ...others]) => [first.replace(/^\s*(#|\/\/|%)+/, ""), ...others]);
  const candidates = (plain.some(names) ? plain : commented).slice(-3);
  const last = candidates.at(-1);
  const units = last && areUnits(last) && candidates.slice(0, -1).some(names) ? candidates.pop()! : [];
  const heading = candidates.findLast(names) ?? [];
  return {
    columns: kinds.map((_, column) => cleanName(heading[column])),
    units: kinds.map((_, column) => cleanName(units[column])),
  };
}

export function findLayout(head: readonly string[][], decimal: Decimal): Layout {
  const kindOf = (cell = ""): Layout["kinds"][number] =>
    Number.isFinite(parseNumber(cell, decimal))
      ? "number"
      : Number.isFinite(parseClock(cell))
        ? "clock"
        : "other";
  const hasValues = (row: string[]): boolean =>
    !isComment(row[0] ?? "") && row.some((cell) => kindOf(cell) !== "other");
  const valued = head.slice(0, 5000).filter(hasValues);
  const sample = valued.slice(-200);
  if (sample.length === 0)
    throw new PulseError(
      "no samples",
      `No rows of numbers were found${head.length ? `; it begins "${head[0].join(" ").slice(0, 60)}"` : ""}. Check that this is a recording, in one of the formats that the node's help lists.`,
    );
  const width = sample.map((row) => row.length).sort((a, b) => a - b)[Math.floor(sample.length * 0.75)];
  if (width > LIMITS.columns)
    throw new PulseError(
      "too many columns",
      `There are ${width} columns, and the limit is ${LIMITS.columns}. Save the file with one sample a line.`,
    );
  const kinds = range(width).map((column) => {
    const found = sample
      .map((row) => row[column] ?? "")
      .filter((cell) => !isMissing(cell))
      .map(kindOf);
    const kind = (["number", "clock"] as const).find(
      (wanted) => found.filter((other) => other === wanted).length > found.length / 2,
    );
    return kind && found.length > sample.length / 2 ? kind : "other";
  });
  const needed = kinds.filter((kind) => kind !== "other").length;
  if (needed === 0)
    throw new PulseError(
      "no samples",
      "No column holds numbers throughout. Check that this is a recording, with one sample a line.",
    );
  const fits = (row: string[]): boolean =>
    hasValues(row) &&
    kinds.every(
      (kind, column) =>
        kind === "other" || kindOf(row[column]) === kind || (column < row.length && isMissing(row[column])),
    ) &&
    kinds.filter((kind, column) => kind !== "other" && kindOf(row[column]) === kind).length >= needed / 2;
  let firstRow = Math.max(0, head.findIndex(fits));
  // A damaged first sample under a heading must not be taken for the heading.
  const [heading, damaged] = [head[firstRow - 2], head[firstRow - 1]];
  if (
    heading &&
    !hasValues(heading) &&
    hasValues(damaged) &&
    filledWidth(heading) >= Math.max(2, filledWidth(damaged)) &&
    damaged.length === width &&
    width > 1
  )
    firstRow--;
  const above = head.slice(0, firstRow).filter((row) => !isBlankRow(row) && !row.every(isMissing));
  // Missing samples at the very start keep their time.
  let start = firstRow;
  while (start > 0 && head[start - 1].every((cell) => /^\s*(nan|na|null)\s*$/i.test(cell))) start--;
  return {
    firstRow: start,
    kinds,
    preamble: above.map((row) => row.join(" ")),
    ...findHeading(above, kinds),
  };
}

/** A sample rate that a title or comment states. */
export function statedRate(preamble: readonly string[]): number | undefined {
  for (const line of preamble) {
    const match =
      /(?:sampl\w*[\s_]*(?:rate|freq\w*)|\bfs|^\W*rate)(?:[\s_]*[([]?(k?hz)[)\]]?)?[\s:=]+(\d+(?:[.,]\d+)?)\s*(k?hz)?/i.exec(
        line.slice(0, 300),
      );
    const rate =
      match && Number(match[2].replace(",", ".")) * (/^k/i.test(match[1] ?? match[3] ?? "") ? 1000 : 1);
    if (rate) return rate;
  }
}
