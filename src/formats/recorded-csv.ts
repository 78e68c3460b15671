import { range } from "../objects";
import { toSamples } from "../signal/arrays";
import type { Span } from "../signal/types";
import { parseNumber } from "./cells";
import { mapBatches, peek, prepend, readLines } from "./lines";
import { pickChannels } from "./pick-channels";
import type { Format } from "./recording";
import { HEADER_MARK, parseHeader } from "./recording-header";

/** The recorder's CSV: its header, a row of names, then the time, each channel and a 1 for a sample in a gap. */
export const recordedCsv: Format = {
  recognises: (_, text) => text.startsWith(`# ${HEADER_MARK}{"`) && !/^[^\r\n]*\}[,;\t]+[\r\n]/.test(text),
  async open(bytes, options) {
    const { head, rest } = await peek(readLines(bytes), 2);
    const { channels, start, meta, steps, ...header } = parseHeader(head[0].slice(2));
    const rate = options.rate ?? header.rate;
    const { indices, names } = pickChannels(channels, range(channels.length), {
      ...options,
      channels: options.channels?.length ? options.channels : channels,
    });
    const gaps: Span[] = [];
    let position = 0,
      damaged = 0;
    const chunks = mapBatches(prepend(head.slice(2), rest), (lines) => {
      const columns = indices.map((): number[] => []);
      for (const row of lines.filter(Boolean).map((line) => line.split(","))) {
        // A line that lacks its last cell was torn. At the end of the file it is dropped; elsewhere it is a gap.
        if (row.length !== channels.length + 2 || !row.at(-1)) {
          damaged++;
          continue;
        }
        for (; damaged > 0; damaged--, position++) for (const column of columns) column.push(NaN);
        indices.forEach((channel, index) => columns[index].push(parseNumber(row[channel + 1])));
        const [from, to] = [start + position / rate, start + ++position / rate];
        if (row.at(-1) === "0") continue;
        if (gaps.at(-1)?.to === from) gaps.at(-1)!.to = to;
        else gaps.push({ from, to });
      }
      return columns.map((column) => toSamples(column));
    });
    return {
      format: "recorder CSV",
      rate,
      start,
      columns: channels,
      names,
      meta,
      steps,
      gaps,
      notes: [],
      chunks,
    };
  },
};
