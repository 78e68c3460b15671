import { stripVTControlCharacters } from "node:util";
import { PulseError } from "../errors";
import { checkRate } from "../signal/read-signal";
import { biopac } from "./biopac";
import type { Bytes } from "./bytes";
import { capture } from "./capture";
import { delimited } from "./delimited";
import { edf } from "./edf";
import { labchart } from "./labchart";
import { labview } from "./labview";
import { detectEncoding } from "./lines";
import { recordedCsv } from "./recorded-csv";
import type { Format, ReadOptions, Recording } from "./recording";
import { wfdb } from "./wfdb";
import { xlsx } from "./xlsx";

/** The first that recognises a file reads it. */
const FORMATS: Format[] = [xlsx, edf, recordedCsv, labview, labchart, biopac, wfdb, capture, delimited];

/** Finds the format from the content, never from the file's name. */
export async function openRecording(bytes: Bytes, options: ReadOptions = {}): Promise<Recording> {
  if (bytes.size === 0) throw new PulseError("empty file", "The file is empty.");
  const head = await bytes.read(0, 8192);
  const text = stripVTControlCharacters(new TextDecoder(detectEncoding(head)).decode(head));
  const recording = await FORMATS.find((format) => format.recognises(head, text))!.open(bytes, options);
  checkRate(recording.rate, "The file's sample rate");
  return recording;
}
