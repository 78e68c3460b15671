import { csvLine } from "../../core/csv-text";
import { headerText, type RecordingHeader } from "../../input/recording-header";
import type { Encoder } from "./encoder";

export function csvEncoder(header: RecordingHeader): Encoder {
  // The header has the exact names. A line break in this row would shift every sample.
  const names = header.channels.map((name) => name.replace(/[\r\n]+/g, " "));
  let text = `# ${headerText(header)}\r\n${csvLine(header.content ? ["beat_time_s", "gap"] : ["time_s", ...names, "gap"])}`;
  let written = 0;
  let seconds = 0;
  return {
    encode({ channels, inGap, beats }) {
      inGap.forEach((flag, i) => {
        const time = Number(
          (header.start + (beats ? seconds + beats.times[i] : written++ / header.rate)).toFixed(6),
        );
        text += beats
          ? `${time},${flag}\r\n`
          : `${time},${channels.map((samples) => samples[i]).join(",")},${flag}\r\n`;
      });
      seconds += beats?.seconds ?? 0;
      const bytes = Buffer.from(text);
      text = "";
      return bytes;
    },
    finish: () => ({ tail: Buffer.alloc(0) }),
  };
}
