export type Decimal = "." | ",";

const MISSING = /^(|-+|\?|na|n\/a|#n\/a|[-+]?nan|null|none|ovf|err(or)?|[-+]?inf(inity)?|#[a-z/0]+[!?])$/i;
const GROUPED = { ".": /^[-+]?\d{1,3}([,'’\s]\d{3})+(\.\d*)?$/, ",": /^[-+]?\d{1,3}([.'’\s]\d{3})+(,\d*)?$/ };

export const isMissing = (cell: string): boolean => MISSING.test(cell.trim());

/** NaN for anything but a finite decimal number. */
export function parseNumber(cell: string | undefined, decimal: Decimal = "."): number {
  if (!cell) return NaN;
  if (decimal === ".") {
    const value = Number(cell);
    // Number() also takes blanks and "0x1f".
    const hasBase = cell.charCodeAt(1) > 64 && cell[0] === "0";
    if (Number.isFinite(value) && (value !== 0 || cell.trim()) && !hasBase) return value;
  }
  if (cell.length > 200) return NaN;
  let text = cell.normalize("NFKC").trim().replace(/^'/, "").replace(/^[−–]/, "-");
  // Spreadsheets can show a negative number as (5.2) or 5.2-.
  text = text.replace(/^\(([\d.,]+)\)$|^([\d.,]+)-$/, "-$1$2");
  if (GROUPED[decimal].test(text) && !/^[-+]?0/.test(text))
    text = text.replace(decimal === "." ? /[,'’\s]/g : /[.'’\s]/g, "");
  if (decimal === ",") text = text.replace(",", ".");
  const value = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text) ? Number(text) : NaN;
  return Number.isFinite(value) ? value : NaN;
}

const STAMP =
  /^(?:(?:[a-z]{3,9},? )?(\d{1,4}|[a-z]{3,9})[-/. ]+(\d{1,2}|[a-z]{3,9})[-/., ]+(\d{1,4})[T ,]+)?(?:(\d{1,3}):)?(\d{1,2}):(\d{1,2})(?:[.,:](\d+))?\s*([ap]m)?\s*(?:Z|UTC|GMT|[-+]\d\d:?\d\d)?$/i;

/**
 * The seconds since midnight of a clock time, with or without a date. The date itself is left out:
 * 01/02/2024 is ambiguous, and a recording needs only to notice midnight.
 */
export function parseClock(cell: string | undefined): number {
  const match = cell && cell.length < 64 ? STAMP.exec(cell.trim().replace(/^[['"]|[\]'"]$/g, "")) : null;
  if (!match) return NaN;
  const [, day, , , first, second, third, fraction = "0", half] = match;
  // After a date, two fields are hours and minutes; alone, they are minutes and seconds.
  const [hours, minutes, seconds] = (
    day && first === undefined ? [second, third, "0"] : [first ?? "0", second, third]
  ).map(Number);
  const hour = half ? (hours % 12) + (half.toLowerCase() === "pm" ? 12 : 0) : hours;
  return hour * 3600 + minutes * 60 + seconds + Number(`0.${fraction}`);
}

export const isComment = (line: string): boolean =>
  /^\s*(#(?!n\/a|[a-z/0]+[!?]|\s*[,;\t])|\/\/|%)/i.test(line);

const UNIT =
  /^([([].*[)\]]|[mµμunk]?(s|v|a|pa|hz)|m?sec(ond)?s?|(milli|micro)seconds?|min|m?volts?|a\.?u\.?|n\.?u\.?|no.units?|mmhg|bpm|counts?|adc|raw|lsb|units?|%|-|°c|hh:mm:ss\S*)$/i;
const UNIT_AFTER_NUMBER = /^\s*[-+−]?[\d.,]*\d\s*([\p{L}%°][\p{L}/²]{0,11})\s*$/u;

export const isUnit = (text: string): boolean => UNIT.test(text);

/** The word after a number, as in "0.01 s". */
export const unitIn = (cell: string): string | undefined => UNIT_AFTER_NUMBER.exec(cell)?.[1];

/** Whether a cell is a number with either decimal mark, one with a known unit, or a clock time. */
export const isValue = (cell: string): boolean =>
  Number.isFinite(parseNumber(cell)) ||
  Number.isFinite(parseNumber(cell, ",")) ||
  Number.isFinite(parseClock(cell)) ||
  isUnit(unitIn(cell) ?? "");

export const isBlankRow = (row: readonly string[]): boolean => row.every((cell) => !cell.trim());

export const filledWidth = (row: readonly string[]): number =>
  row.findLastIndex((cell) => cell.trim() !== "") + 1;

export const cleanName = (cell = ""): string =>
  cell
    .replace(/[\u200B\uFEFF]/g, "")
    .replace(/\s+/g, " ")
    .trim()
    .replace(/^'(.*)'$/, "$1");

/** A table's cell as a number: NaN for a missing value, undefined for text. */
export function cellNumber(cell: unknown): number | undefined {
  if (typeof cell === "number") return Number.isFinite(cell) ? cell : NaN;
  if (typeof cell === "boolean") return Number(cell);
  if (cell === null || cell === undefined || (typeof cell === "string" && isMissing(cell))) return NaN;
  // "1,234" could be either, so a comma makes it text.
  const value = typeof cell === "string" && !cell.includes(",") ? parseNumber(cell) : NaN;
  return Number.isNaN(value) ? undefined : value;
}
