// What a person takes away. Each download is made as it is sent, one take at a time.
import { createReadStream } from "node:fs";
import { Zip, ZipDeflate } from "fflate";
import { csvLine } from "../../core/csv-text";
import { messageOf, PulseError } from "../../core/errors";
import { own, unique } from "../../core/objects";
import { describeEdits } from "../../core/signal/edits";
import { pulsesAmong } from "../../core/signal/roles";
import { realIfAny } from "../../core/signal/simulated";
import type { Signal } from "../../core/signal/types";
import { columnsOf, flatCells, type Row } from "../../core/table";
import { beatColumns, beatRows } from "../../features/beat-table";
import { headerText, parseHeader } from "../../input/recording-header";
import { safeFileName } from "../../store/base/file-names";
import { csvEncoder } from "../../store/recordings/csv-encoder";
import { inPieces } from "../../store/recordings/encoder";
import { type Take, takeFileText } from "../../store/takes/take";
import { MOST_SENSORS } from "../live/placement";
import type { Study } from "../study";
import { whyUnmeasured } from "../views/take-views";

/** Excel needs it to read UTF-8. */
const BYTE_ORDER_MARK = "\uFEFF";
const ROWS_AT_ONCE = 500;
/** Past this, a zip file needs the 64-bit format, which fflate does not write. */
const MOST_ZIP_BYTES = 2 ** 32 - 2 ** 24;

const lineOf = (columns: readonly string[], row: Row): string =>
  csvLine(columns.map((name) => own(row, name)));
const detailsOf = ({ id, meta }: Take): Row => ({
  takeId: id,
  subject: null,
  label: null,
  ...flatCells(meta),
});

/** The take as the flow measures it, or the reason that it does not. */
async function measure(study: Study, take: Take): Promise<Signal | string> {
  try {
    const outcome = await study.measurements.send(take, { isAwaited: true });
    return outcome.measured ?? whyUnmeasured(study, outcome);
  } catch (error) {
    return messageOf(error);
  }
}

/** A row for each take. One that could not be measured has only the reason, in `notes`. */
export async function* featuresCsv(study: Study, wanted: readonly Take[]): AsyncGenerator<string> {
  const { kept, notes: leftOut } = realIfAny(wanted, "take");
  const rows: { about: Row; features: Row; notes: string }[] = [];
  for (const take of kept) {
    const found = study.measurements.summaryOf(take) ?? (await measure(study, take));
    const { features: all, notes } = typeof found === "string" ? { features: {}, notes: [found] } : found;
    // An instrument's other columns, such as its battery's, would each add a hundred empty ones.
    const idle = take.channels.filter(
      (channel) => pulsesAmong(take).length > MOST_SENSORS && own(all, `${channel}_rate_bpm`) === null,
    );
    const features = Object.fromEntries(
      Object.entries(all).filter(
        ([name]) => name.endsWith("_quality") || !idle.some((channel) => name.startsWith(`${channel}_`)),
      ),
    );
    const about = {
      ...detailsOf(take),
      seconds: take.seconds,
      date: take.date,
      edited: describeEdits(take.edits),
    };
    rows.push({ about, features, notes: [...notes, ...leftOut].join("; ") });
    // This starts the download, and ends the work if it is cancelled.
    yield rows.length === 1 ? BYTE_ORDER_MARK : "";
  }
  const columns = unique([
    ...columnsOf(rows.map(({ about }) => about)),
    ...columnsOf(rows.map(({ features }) => features)),
    "notes",
  ]);
  yield csvLine(columns);
  for (const { about, features, notes } of rows) yield lineOf(columns, { ...about, ...features, notes });
}

/** A row for each beat. A take without beats has one row, with the reason in `problem`. */
export async function* beatsCsv(study: Study, wanted: readonly Take[]): AsyncGenerator<string> {
  const { kept } = realIfAny(wanted, "take");
  const metaKeys = columnsOf(kept.map(detailsOf));
  const problems: Row[] = [];
  let columns: string[] | undefined;
  for (const take of kept) {
    const record = await measure(study, take);
    const about = {
      takeId: take.id,
      subject: String(take.meta.subject ?? ""),
      label: String(take.meta.label ?? ""),
    };
    if (typeof record === "string" || !Object.values(record.beats ?? {}).some((beats) => beats.length)) {
      problems.push({ ...about, problem: typeof record === "string" ? record : "the flow found no beats" });
      continue;
    }
    let lines = columns
      ? []
      : [BYTE_ORDER_MARK, csvLine((columns = [...beatColumns(record, metaKeys), "problem"]))];
    for (const row of beatRows(record)) {
      if (lines.push(lineOf(columns, row)) < ROWS_AT_ONCE) continue;
      yield lines.join("");
      lines = [];
    }
    yield lines.join("");
  }
  if (!columns) yield BYTE_ORDER_MARK + csvLine((columns = ["takeId", "subject", "label", "problem"]));
  for (const row of problems) yield lineOf(columns, row);
}

export const rawFileName = ({ id, meta }: Take): string =>
  [meta.subject, meta.label, id]
    .flatMap((part) => (part === undefined ? [] : safeFileName(String(part))))
    .join("_");

/** A take whose rate was corrected needs new times too. */
async function* retimedCsv(study: Study, take: Take): AsyncGenerator<Buffer> {
  const raw = await study.takes.readRecording(take);
  const encoder = csvEncoder({
    rate: raw.rate,
    start: raw.start,
    channels: take.channels,
    meta: take.meta,
    steps: raw.steps,
  });
  for (const samples of inPieces(raw)) yield encoder.encode(samples)!;
}

/** The stored samples, under a header with the take's meta as it is now. */
export async function* rawCsv(study: Study, take: Take): AsyncGenerator<Buffer> {
  const path = study.takes.folder.recordingOf(take);
  if (!path) throw new PulseError("recording missing", `The recording ${take.id}.csv is missing.`);
  let head: Buffer | undefined = Buffer.alloc(0);
  for await (const chunk of createReadStream(path)) {
    if (!head) {
      yield chunk;
      continue;
    }
    head = Buffer.concat([head, chunk]);
    const end = head.indexOf("\r\n");
    if (end < 0) continue;
    const header = parseHeader(head.toString("latin1", "# ".length, end));
    if (header.rate !== take.rate) return yield* retimedCsv(study, take);
    yield Buffer.concat([Buffer.from(`# ${headerText({ ...header, meta: take.meta })}`), head.subarray(end)]);
    head = undefined;
  }
}

/** Each take's recording, and its JSON file with the edits. */
export async function* rawZip(study: Study, takes: readonly Take[]): AsyncGenerator<Uint8Array> {
  const ready: Uint8Array[] = [];
  let size = 0;
  const zip = new Zip((error, bytes) => {
    if (error) throw error;
    if ((size += bytes.length) > MOST_ZIP_BYTES)
      throw new Error("The zip file is over 4 GB. Select fewer takes.");
    ready.push(bytes);
  });
  async function* addFile(
    name: string,
    chunks: AsyncIterable<Buffer> | Buffer[],
  ): AsyncGenerator<Uint8Array> {
    const file = new ZipDeflate(name, { level: 1 });
    zip.add(file);
    for await (const chunk of chunks) {
      file.push(chunk);
      yield* ready.splice(0);
    }
    file.push(new Uint8Array(), true);
  }
  for (const take of takes) {
    yield* addFile(`${rawFileName(take)}.json`, [Buffer.from(takeFileText(take))]);
    if (study.takes.folder.recordingOf(take)) yield* addFile(`${rawFileName(take)}.csv`, rawCsv(study, take));
  }
  zip.end();
  yield* ready;
}
