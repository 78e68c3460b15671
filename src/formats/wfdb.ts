// PhysioNet's WFDB records: a text header (header(5)) that names binary signal files (signal(5)).
import { PulseError } from "../errors";
import { sum } from "../stats/descriptive";
import type { Bytes } from "./bytes";
import { peek, readLines } from "./lines";
import { pickAtOneRate } from "./multirate";
import type { Format, ReadOptions, Recording } from "./recording";

interface Encoding {
  bytes: number;
  missing: number;
  read(data: Buffer, index: number): number;
}
interface WfdbSignal {
  file: string;
  format: string;
  perFrame: number;
  skew: number;
  offset: number;
  gain: number;
  baseline: number;
  label: string;
}

const ENCODINGS: Record<string, Encoding> = {
  16: { bytes: 2, missing: -32768, read: (data, index) => data.readInt16LE(2 * index) },
  80: { bytes: 1, missing: -128, read: (data, index) => data[index] - 128 },
  // Two 12-bit samples in three bytes; the middle one holds the high bits of both.
  212: {
    bytes: 1.5,
    missing: -2048,
    read(data, index) {
      const at = 3 * (index >> 1);
      const value =
        index % 2 ? data[at + 2] | ((data[at + 1] & 0xf0) << 4) : data[at] | ((data[at + 1] & 0x0f) << 8);
      return value > 2047 ? value - 4096 : value;
    },
  },
};

const DEFAULT_GAIN = 200,
  DEFAULT_RATE = 250;
const SAMPLES_A_CHUNK = 2 ** 16,
  MOST_A_FRAME = 2 ** 16;
const RECORD_LINE = /^[\w-]+(\/\d+)?\s+(\d+)(?:\s+([\d.e+-]+)\S*(?:\s+(\d+).*)?)?$/i;
const SIGNAL_LINE =
  /^(\S+\.[a-z]\w*|~)\s+(\d+)(?:x(\d+))?(?::(\d+))?(?:\+(\d+))?(?:\s+([\d.e+-]+)(?:\((-?\d+)\))?\S*(?:\s+\d+(?:\s+(-?\d+)(?:(?:\s+-?\d+){0,3}\s*(.*))?)?)?)?$/i;

const contentLines = (lines: string[]): string[] =>
  lines.map((line) => line.trim()).filter((line) => line && !line.startsWith("#"));

function parseSignal(line = ""): WfdbSignal {
  const match = SIGNAL_LINE.exec(line);
  if (!match)
    throw new PulseError(
      "damaged header",
      `This WFDB header has a signal line that cannot be read: "${line.slice(0, 60)}".`,
    );
  const [, file, format, perFrame, skew = 0, offset = 0, gain, baseline, zero = 0, label = ""] = match;
  if (/[/\\]/.test(file))
    throw new PulseError("damaged header", `The signal file "${file}" must lie in the header's own folder.`);
  if (Number(perFrame) > MOST_A_FRAME)
    throw new PulseError("damaged header", `${perFrame} samples a frame is impossible.`);
  return {
    file,
    format,
    label,
    perFrame: Number(perFrame) || 1,
    skew: Number(skew),
    offset: Number(offset),
    gain: Number(gain) || DEFAULT_GAIN,
    baseline: Number(baseline ?? zero),
  };
}

/** Reads one signal out of the frames of its file. */
async function openSignal(bytes: Bytes, signal: WfdbSignal, all: WfdbSignal[]) {
  const encoding = ENCODINGS[signal.format];
  if (!encoding)
    throw new PulseError(
      "format not known",
      `WFDB format ${signal.format} is not supported, only ${Object.keys(ENCODINGS).join(", ")}. Convert the record with xform, or export it as text.`,
    );
  const file = await bytes.sibling(signal.file);
  const sharing = all.filter((other) => other.file === signal.file);
  const width = sum(sharing.map(({ perFrame }) => perFrame));
  const place = sum(sharing.slice(0, sharing.indexOf(signal)).map(({ perFrame }) => perFrame));
  const { offset } = sharing[0];
  return {
    width,
    frames: Math.max(0, Math.floor((file.size - offset) / (width * encoding.bytes))),
    async read(from: number, count: number): Promise<Float64Array> {
      const first = (from + signal.skew) * width,
        even = first - (first % 2);
      const data = await file.read(
        Math.min(file.size, offset + even * encoding.bytes),
        Math.ceil((count * width + 2) * encoding.bytes),
      );
      return new Float64Array(count * signal.perFrame).map((_, i) => {
        const index = first - even + Math.floor(i / signal.perFrame) * width + place + (i % signal.perFrame);
        const value =
          (index + 1) * encoding.bytes <= data.length ? encoding.read(data, index) : encoding.missing;
        return value === encoding.missing ? NaN : (value - signal.baseline) / signal.gain;
      });
    },
  };
}

async function open(bytes: Bytes, options: ReadOptions): Promise<Recording> {
  const [recordLine, ...lines] = contentLines((await peek(readLines(bytes), 2000)).head);
  const [, segments, count, frameRate, stated] = RECORD_LINE.exec(recordLine)!;
  if (segments)
    throw new PulseError(
      "has segments",
      "This WFDB record is made of segments. Give the header of one segment, or a pattern that matches them all.",
    );
  const signals = Array.from({ length: Math.min(Number(count), lines.length + 1) }, (_, index) =>
    parseSignal(lines[index]),
  );
  const notes =
    frameRate || options.rate ? [] : [`the header states no rate, which in WFDB means ${DEFAULT_RATE} Hz`];
  const { indices, names, rate } = pickAtOneRate(
    signals.map(({ label, perFrame }) => ({ label, rate: perFrame * Number(frameRate ?? DEFAULT_RATE) })),
    options,
    notes,
  );
  const readers = await Promise.all(indices.map((index) => openSignal(bytes, signals[index], signals)));
  const frames = Math.min(Number(stated) || Infinity, ...readers.map((reader) => reader.frames));
  if (frames < Number(stated))
    notes.push(`the signal file is cut short: it has ${frames} of its ${stated} frames`);
  const batch = Math.ceil(SAMPLES_A_CHUNK / Math.max(...readers.map(({ width }) => width)));
  async function* chunks(): Recording["chunks"] {
    for (let from = 0; from < frames; from += batch)
      yield Promise.all(readers.map((reader) => reader.read(from, Math.min(batch, frames - from))));
  }
  return {
    format: "WFDB",
    rate,
    names,
    notes,
    columns: signals.map(({ label }) => label),
    length: frames * signals[indices[0]].perFrame,
    chunks: chunks(),
  };
}

export const wfdb: Format = {
  recognises(_, text) {
    const [first = "", second = ""] = contentLines(text.split(/[\r\n]/));
    const record = RECORD_LINE.exec(first);
    return (
      !!record &&
      (record[1] ? /^\S+\s+\d+$/.test(second) && !/^\d+\/\d+\s/.test(second) : SIGNAL_LINE.test(second))
    );
  },
  open,
};
