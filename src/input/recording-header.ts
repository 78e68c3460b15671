// What the recorder keeps beside the samples, in a CSV's first line or in an EDF+ annotation.
import {
  arrayOf,
  NUMBER,
  OBJECT,
  parseStored,
  storedReader,
  storedSchema,
  TEXT,
} from "../core/format/schema";
import { FORMAT_VERSION } from "../core/format/version";
import type { Meta, Step } from "../core/signal/types";

export interface RecordingHeader {
  rate: number;
  start: number;
  channels: string[];
  meta: Meta;
  steps: Step[];
}

export const HEADER_MARK = "pulse-recording ";

const check = storedReader<RecordingHeader>(
  storedSchema("pulse-recording", {
    rate: NUMBER,
    start: NUMBER,
    channels: { ...arrayOf(TEXT), minItems: 1 },
    meta: OBJECT,
    steps: arrayOf(OBJECT),
  }),
);

/** Plain ASCII, in which nothing that a user typed can begin a spreadsheet formula. */
export function headerText(header: RecordingHeader): string {
  const json = JSON.stringify({ format: "pulse-recording", formatVersion: FORMAT_VERSION, ...header });
  const escaped = (mark: string): string => `\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return (
    HEADER_MARK +
    json.replace(/"(?:[^"\\]|\\.)*"/g, (text) => text.replace(/[^ -~]|[=+@,;]|(?<=^"\s*)-/g, escaped))
  );
}

export const parseHeader = (text: string): RecordingHeader =>
  check(parseStored(text.slice(HEADER_MARK.length), "The recording's header"), "The recording");
