import { PulseError } from "../../core/errors";
import type { ReadOptions } from "../recording";
import type { Line } from "./fields";
import type { Layout } from "./layout";

const LINES_SHOWN = 3;

export const textOf = (line: Line): string => (typeof line === "string" ? line : line.cells.join(" ")).trim();

/** Whether a line that is no row was one before it was damaged. A message from the device has not taken a sample's place. */
export function looksDamaged(text: string, { groups: [{ names = [] }] }: Layout): boolean {
  // eslint-disable-next-line no-control-regex
  if (/[\x00-\x08\x0e-\x1f\x7f-\x9f\ufffd]|[{}]/.test(text) && !/^\{.*\}$/.test(text)) return true;
  const words: string[] = text.match(/[\p{L}_]+/gu) ?? [];
  const isOurs = (word: string): boolean => names.some((name) => name.endsWith(word));
  if (words.length && words.every(isOurs)) return /\d/.test(text);
  return /^[-+.,;:=\s]*\d/.test(text) && words.every(({ length }) => length < 3);
}

export function noLayout(head: readonly Line[], { linePattern }: ReadOptions): PulseError {
  const shown = head
    .map(textOf)
    .filter(Boolean)
    .slice(0, LINES_SHOWN)
    .map((text) => JSON.stringify(text.slice(0, 60)));
  const remedy = (setting: string): string =>
    linePattern
      ? `Correct ${setting}, "${linePattern}".`
      : `Check that this is a recording, or a device's baud rate. If the lines are right, describe them in ${setting}, as in S{pulse}.`;
  return new PulseError(
    "no samples",
    (say) =>
      `No rows of numbers were found${shown.length ? `; it begins ${shown.join(", ")}` : ""}. ${remedy(say.option("linePattern"))}`,
  );
}
