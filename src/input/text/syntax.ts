// Lines → fields. The first lines decide how all are split.
import { PulseError } from "../../core/errors";
import type { ReadOptions } from "../recording";
import { isComment, isValue, parseClock } from "./cells";
import { STAMP_NAME, type Syntax } from "./fields";
import { jsonSyntax } from "./json-fields";
import { patternSyntax } from "./line-pattern";
import { namedValues } from "./named-values";
import { detectSeparator, type Separator, splitLine } from "./separator";
import { shareOf } from "./smoothness";

/** "[2024-01-01 10:00:00.120] 512" from a terminal, and "10:00:00.120 -> 512" from the Arduino monitor. */
const STAMPED = /^\s*(?:\[([^\]]{5,40})\](?![,;])|(\d[\d:.,/ T-]{4,30}?)\s*->)\s*(.*)$/;
const NAME_AND_VALUE = /\p{L}[\p{L}\d_]*\)?\s*[:=[]\s*[-+]?\.?\d/gu;
const LINES_TO_JUDGE = 2000;
const LAST_LINES = 100;
const LONGEST_JUDGED = 4096;

function stampOf(line: string): [stamp: string, rest: string] | undefined {
  const match = STAMPED.exec(line);
  const stamp = match?.[1] ?? match?.[2];
  return stamp && Number.isFinite(parseClock(stamp)) ? [stamp, match![3]] : undefined;
}

/** The stamp becomes each row's last field. */
const withStamps =
  (inner: Syntax): Syntax =>
  (line) => {
    const [stamp, rest] = stampOf(line) ?? ["", line];
    return inner(rest).map(({ cells, names, rate }) => ({
      cells: [...cells, stamp || STAMP_NAME],
      names: names && [...names, STAMP_NAME],
      rate,
    }));
  };

/** A printed list or tuple, which may begin on one line and end on another. */
const withoutBrackets = (line: string): string => line.replace(/^\s*(?:array)?[[(]+|[\])]+[,;]?\s*$/g, "");

function hasBrackets(lines: readonly string[]): boolean {
  const opens = (line: string): boolean =>
    /^\s*(?:(?:array\()?\[+\s*[-+\d.]|\([-+\d.]+, ?[-+\d. ,]*\),?\s*$)/.test(line);
  if (!lines.some(opens)) return false;
  if (lines.some((line) => /\s\.\.\.[\s,]/.test(line)))
    throw new PulseError(
      "array cut short",
      'This printed array has "..." in place of most of its values. Save the whole array, as with numpy.savetxt.',
    );
  return true;
}

/** Whether names are attached to a line's values, so that a separator alone would miss them. */
function hasNames(line: string, separator: Separator): boolean {
  const cells = splitLine(line, separator);
  const bare = cells.filter(isValue).length;
  const pairs = line.replace(/\dT\d\d:/g, "").match(NAME_AND_VALUE)?.length ?? 0;
  return bare === 0 ? namedValues(line).names.some(Boolean) : pairs >= bare;
}

function plainSyntax(lines: readonly string[], options: ReadOptions): Syntax {
  const last = lines.filter((line) => /\d/.test(line)).slice(-LAST_LINES);
  if (shareOf(last, (line) => /^[^{]{0,40}\{\s*"/.test(line)) > 1 / 2) return jsonSyntax(lines);
  const clean = hasBrackets(lines) ? withoutBrackets : (line: string): string => line;
  const separator = detectSeparator(
    lines.map((line) => clean(line).slice(0, LONGEST_JUDGED)),
    options,
  );
  if (shareOf(last, (line) => hasNames(clean(line).slice(0, LONGEST_JUDGED), separator)) > 1 / 2)
    return (line) => [namedValues(line, options.decimal === "comma")];
  const split: Syntax = (line) => [{ cells: splitLine(clean(line), separator) }];
  split.separator = separator ?? "\n";
  return split;
}

export function detectSyntax(head: readonly string[], options: ReadOptions): Syntax {
  const lines = head.slice(0, LINES_TO_JUDGE).filter((line) => line.trim() && !isComment(line));
  const isStamped = shareOf(lines.slice(-LAST_LINES), (line) => stampOf(line) !== undefined) > 1 / 2;
  const bodies = isStamped ? lines.map((line) => stampOf(line)?.[1] ?? line) : lines;
  if (!options.linePattern)
    return isStamped ? withStamps(plainSyntax(bodies, options)) : plainSyntax(bodies, options);
  const pattern = patternSyntax(options.linePattern, options.decimal === "comma");
  // The pattern may describe the stamp itself.
  return isStamped && !lines.some((line) => pattern(line).length) ? withStamps(pattern) : pattern;
}
