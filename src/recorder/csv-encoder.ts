import { csvLine } from "../formats/csv-text";
import { headerText, type RecordingHeader } from "../formats/recording-header";
import type { Encoder } from "./encoder";

export function csvEncoder(header: RecordingHeader): Encoder {
  let text = `# ${headerText(header)}\r\n${csvLine(["time_s", ...header.channels, "gap"])}`;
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
