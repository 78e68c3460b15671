import { csvLine } from "../../core/csv-text";
import { headerText, type RecordingHeader } from "../../input/recording-header";
import type { Encoder } from "./encoder";

export function csvEncoder(header: RecordingHeader): Encoder {
  // The header has the exact names. A line break in this row would shift every sample.
  const names = header.channels.map((name) => name.replace(/[\r\n]+/g, " "));
  let text = `# ${headerText(header)}\r\n${csvLine(["time_s", ...names, "gap"])}`;
  let written = 0;
  return {
    encode({ channels, inGap }) {
      inGap.forEach(
        (flag, i) =>
          (text += `${Number((header.start + written++ / header.rate).toFixed(6))},${channels.map((samples) => samples[i]).join(",")},${flag}\r\n`),
      );
      const bytes = Buffer.from(text);
      text = "";
      return bytes;
    },
    finish: () => ({ tail: Buffer.alloc(0) }),
  };
}
