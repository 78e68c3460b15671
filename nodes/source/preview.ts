import { resolve } from "node:path";
import { listed, PulseError } from "../../src/errors";
import { listRecordings } from "../../src/formats/folder";
import { windowRecords } from "../../src/formats/read-records";
import { htmlList } from "../../src/present/html-table";
import { drawPlot } from "../../src/plots";
import { counted, shortNumber } from "../../src/text";
import { naming, openFile } from "./files";
import type { SourceSettings } from "./settings";

const PREVIEW_SECONDS = 10;

/** What the source would find in a file, or in the first file of a folder. */
export async function previewFile(folder: string, settings: SourceSettings, sample: string): Promise<string> {
  if (!sample && !settings.path)
    throw new PulseError(
      "no file named",
      "Type the path of a file, as the computer that runs Node-RED sees it.",
    );
  const path = resolve(folder, sample || settings.path);
  const files = await listRecordings(path, settings.namePattern.split("/").length - 1);
  const [file] = files ?? [path];
  try {
    const recording = await openFile(file, settings);
    const { value: first } = await windowRecords(recording, PREVIEW_SECONDS, PREVIEW_SECONDS).next();
    const plot = drawPlot("waveform", first);
    return (
      htmlList([
        ...(files ? [`The first of ${counted(files.length, "file")}`] : []),
        `Format: ${recording.format}`,
        `Columns: ${listed(recording.columns, 40)}`,
        `Channels: ${listed(recording.names)}`,
        `Rate: ${shortNumber(recording.rate, 6)} samples a second`,
        `Meta: ${JSON.stringify(recording.meta)}`,
        ...recording.notes,
      ]) + ("svg" in plot ? plot.svg : "")
    );
  } catch (error) {
    throw naming(file, error);
  }
}
