import { setImmediate as nextTurn } from "node:timers/promises";
import { PulseError } from "../errors";
import { LIMITS } from "../limits";
import { type Bytes, CHUNK_BYTES } from "./bytes";
import { isComment, parseNumber } from "./cells";
import { detectSeparator, type Separator, splitLine } from "./dialect";
import { mapBatches, peek, prepend, readLines } from "./lines";
import type { Format, ReadOptions, Recording } from "./recording";
import { tableRecording } from "./table-recording";

const LINES_TO_JUDGE = 2000;
const ROWS_A_BATCH = 16_384;

/** Joins the lines of a quoted heading that has a line break in it. */
function joinBrokenQuotes(lines: string[]): void {
  const isOpen = (line: string): boolean => line.split('"').length % 2 === 0;
  for (let at = 0; at < Math.min(10, lines.length - 1); at++) {
    if (isOpen(lines[at]) && isOpen(lines[at + 1])) lines.splice(at, 2, `${lines[at]} ${lines[at + 1]}`);
  }
}

/** The lines as channels, if the samples run along them and not down the file. */
function samplesAlongLines(head: string[], separator: Separator): string[][] | undefined {
  const lines = head.filter((line) => line.trim() && !isComment(line));
  if (lines.length > LIMITS.channels) return undefined;
  const rows = lines
    .map((line) => splitLine(line.trim().replace(/^\[|\]$/g, ""), separator))
    .filter((row) => Number.isFinite(parseNumber(row[1], ",")));
  const wide = rows.filter((row) => row.length > (rows.length === 1 ? 3 : LIMITS.channels + 2));
  const hasHeading =
    lines.some((line) => splitLine(line, separator).length === wide[0]?.length) &&
    lines.length > rows.length &&
    wide[0]?.length <= LIMITS.channels;
  return wide.length && !hasHeading && lines.length > 0 ? wide : undefined;
}

async function* transposed(channels: string[][]): AsyncGenerator<string[][]> {
  const length = Math.max(...channels.map((cells) => cells.length));
  for (let from = 0; from < length; from += ROWS_A_BATCH) {
    await nextTurn();
    yield Array.from({ length: Math.min(ROWS_A_BATCH, length - from) }, (_, row) =>
      channels.map((cells) => cells[from + row] ?? ""),
    );
  }
}

/** The first lines of a text file and the batches that follow, with an estimate of how many there are. */
export async function openText(
  bytes: Bytes,
  notes: string[],
): Promise<{ head: string[]; rest: AsyncIterable<string[]>; lineCount: number }> {
  let read = 0;
  const counting: Bytes = {
    ...bytes,
    read: (offset, length) => ((read = offset + length), bytes.read(offset, length)),
  };
  // Very long lines end the look early, so that it takes little memory.
  const lines = readLines(counting, notes);
  let head: string[] = [];
  while (head.length < LINES_TO_JUDGE && read < 4 * LIMITS.fileLineBytes) {
    const next = (await peek(lines, 1)).head;
    if (next.length === 0) break;
    head = head.concat(next);
    if (read > 32 * CHUNK_BYTES && head.length > 4 * LIMITS.channels) break;
  }
  return { head, rest: lines, lineCount: head.length * Math.max(1, bytes.size / read) };
}

async function open(bytes: Bytes, options: ReadOptions): Promise<Recording> {
  const notes: string[] = [];
  const { head, rest, lineCount } = await openText(bytes, notes);
  const start = head.slice(0, 200).join("\n").slice(0, 20_000);
  // eslint-disable-next-line no-control-regex
  if ((start.match(/[\x00-\x08\x0e-\x19]/g)?.length ?? 0) > 0.02 * start.length + 20)
    throw new PulseError(
      "unknown format",
      "The file is binary, and in none of the known formats. Export it as text, xlsx or EDF; for a WFDB record, give its .hea file.",
    );
  joinBrokenQuotes(head);
  const separator = detectSeparator(head, options);
  const along = samplesAlongLines(head, separator);
  if (along) notes.push("the samples run along the lines, so each line is one channel");
  const rows = along
    ? transposed(along)
    : mapBatches(prepend(head, rest), (lines) => lines.map((line) => splitLine(line, separator)));
  return tableRecording(
    { format: "delimited text", rows, notes, rowCount: along ? along[0].length : lineCount },
    options,
  );
}

/** CSV and its kin. It takes whatever no other format claims. */
export const delimited: Format = { recognises: () => true, open };
