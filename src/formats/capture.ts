// What a terminal or the Arduino monitor saved of a device's output, with or without a time stamp on each line.
import { Frames } from "../stream/frames";
import { parseLine } from "../stream/parse-line";
import type { Announcement, Rows } from "../stream/rows";
import { SketchOutput } from "../stream/sketch-output";
import { PulseError } from "../errors";
import { parseClock } from "./cells";
import { openText } from "./delimited";
import { peek, prepend } from "./lines";
import type { Format } from "./recording";
import { tableRecording } from "./table-recording";

const STAMPED = /^\s*(?:\[([^\]]{5,40})\](?![,;])|(\d[\d:.,/ T-]{4,30}?)\s*->)\s*(.*)$/;
const MOST_LOST_ROWS = 2 ** 20;
const TIME = "time (s)";

function unstamped(line: string): { time: number; text: string } {
  const match = STAMPED.exec(line);
  const time = match ? parseClock(match[1] ?? match[2]) : NaN;
  return { time, text: (Number.isNaN(time) ? line : match![3]).trim() };
}

/** Gathers what the live decoders find as rows of cells. */
class Collector implements Rows {
  announcement?: Announcement;
  rows: string[][] = [];

  constructor(private readonly notes: string[]) {}

  announce(announcement: Announcement): void {
    if (this.announcement && this.announcement.columns.length !== announcement.columns.length)
      throw new PulseError(
        "columns change",
        "The number of values in a line changes in the middle of this capture. Split the file there.",
      );
    this.announcement ??= announcement;
  }

  add(values: ArrayLike<number>): void {
    this.rows.push(Array.from(values, String));
  }

  lose(count: number): void {
    const missing = this.announcement!.columns.map(() => "NaN");
    for (let left = Math.min(count, Math.max(1, MOST_LOST_ROWS - this.rows.length)); left > 0; left--)
      this.rows.push(missing);
  }

  note(text: string): void {
    if (!this.notes.includes(text)) this.notes.push(text);
  }
}

async function* decode(
  batches: AsyncIterable<string[]>,
  collector: Collector,
  stamped: boolean,
): AsyncGenerator<string[][]> {
  const [frames, sketch] = [new Frames(collector), new SketchOutput(collector)];
  let days = 0,
    latest = 0;
  for await (const lines of batches) {
    for (const { time, text } of lines.map(unstamped)) {
      if (!text || frames.line(text) || frames.active) continue;
      const reading = parseLine(text);
      if (time < latest - 43_200) days++;
      latest = time || latest;
      if (!reading || (stamped && Number.isNaN(time))) sketch.text(text);
      else
        sketch.reading(
          stamped
            ? {
                values: [...reading.values, time + 86_400 * days],
                names: reading.names && [...reading.names, TIME],
              }
            : reading,
        );
    }
    yield collector.rows.splice(0);
  }
  frames.end();
  if (!frames.active) sketch.end();
  yield collector.rows;
}

export const capture: Format = {
  recognises(_, text) {
    const lines = text
      .split(/[\r\n]+/)
      .filter((line) => line.trim())
      .slice(-100)
      .map(unstamped);
    const spoken = lines.filter(
      ({ time, text: line }) => !Number.isNaN(time) || /^@[\w+/]{8,}$/.test(line) || parseLine(line)?.names,
    );
    return spoken.length > lines.length / 2;
  },
  async open(bytes, options) {
    const notes: string[] = [];
    const { head, rest } = await openText(bytes, notes);
    const stamped =
      head.filter((line) => !Number.isNaN(unstamped(line).time) && !line.includes("@")).length >
      head.filter(Boolean).length / 2;
    const collector = new Collector(notes);
    const rows = await peek(decode(prepend(head, rest), collector, stamped), 1);
    const { columns: found = [], rate, skewMs } = collector.announcement ?? {};
    const columns = stamped && found.length ? [...found.slice(0, -1), TIME] : found;
    const recording = await tableRecording(
      { format: "terminal capture", rows: prepend(rows.head, rows.rest), columns, rate, decimal: ".", notes },
      options,
    );
    const whole = skewMs && !options.channels?.length && recording.names.length === skewMs.length;
    return whole
      ? {
          ...recording,
          meta: { skewMs: Object.fromEntries(recording.names.map((name, index) => [name, skewMs[index]])) },
        }
      : recording;
  },
};
