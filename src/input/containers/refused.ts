// Binary formats that are not read, so that the user hears which it is and what to do.
import { PulseError } from "../../core/errors";
import type { Format } from "../recording";

const EXPORT = "Export it as text or EDF.";
const UNPACK = "Unpack it first, or pack it as zip or gzip.";
const AS_WAV = "Convert it to a plain WAV file.";
const NO_RECORDING = "Choose the file that holds the samples.";

/* eslint-disable no-control-regex */
/** What its first bytes look like, or its name; what it is; and the remedy. */
const REFUSED: [start: RegExp | undefined, extension: RegExp | undefined, what: string, remedy: string][] = [
  [/^\xd0\xcf\x11\xe0/, undefined, "an old Excel (.xls) or Office file", "Save it as xlsx or CSV."],
  [/^TDSm/, undefined, "a LabVIEW TDMS file", "Export it as .lvm or text."],
  [/^XDF:/, undefined, "an XDF file", EXPORT],
  [/^GDF \d/, undefined, "a GDF file", EXPORT],
  [/^PAR1/, undefined, "a Parquet file", EXPORT],
  [/^SQLite format/, undefined, "an SQLite database", EXPORT],
  [/^\x80[\x02-\x05]/, undefined, "a Python pickle", "Save the array with numpy.save, or as CSV."],
  [/^.{8}\.FIT/s, undefined, "a FIT file", EXPORT],
  [/^%PDF/, undefined, "a PDF document", NO_RECORDING],
  [/^(\x89PNG|\xff\xd8\xff|GIF8[79]a)/, undefined, "a picture", NO_RECORDING],
  [/^fLaC/, undefined, "a FLAC file", AS_WAV],
  [/^OggS/, undefined, "an Ogg file", AS_WAV],
  [/^ID3[\x02-\x04]/, /\.mp3$/i, "an MP3 file", AS_WAV],
  [/^.{4}ftyp/s, undefined, "an MP4 sound or video file", AS_WAV],
  [/^(RF64|RIFX|FORM).{4}(WAVE|AIF)/s, undefined, "an RF64 or AIFF sound file", AS_WAV],
  [/^7z\xbc\xaf/, undefined, "a 7-Zip archive", UNPACK],
  [/^Rar!/, undefined, "a RAR archive", UNPACK],
  [/^BZh\d1AY/, undefined, "a bzip2 archive", UNPACK],
  [/^\xfd7zXZ/, undefined, "an xz archive", UNPACK],
  [/^\x28\xb5\x2f\xfd/, undefined, "a Zstandard archive", UNPACK],
  [/^.{257}ustar/s, undefined, "a tar archive", "Unpack it first, or pack it as zip."],
  [undefined, /\.acq$/i, "AcqKnowledge's own file", "Save it as text, with its header, or as EDF."],
  [undefined, /\.adi(cht|dat|bin)$/i, "LabChart's own file", "Export it as text, with its header."],
  [
    undefined,
    /\.mat$/i,
    "a damaged MATLAB file, or one of an unknown kind",
    "Save it with the option -v7; for a WFDB record, give its .hea file.",
  ],
];
/* eslint-enable no-control-regex */

export const refused: Format[] = REFUSED.map(([start, extension, what, remedy]) => ({
  recognises: (head, text, name) =>
    Boolean(start?.test(head.toString("latin1", 0, 512)) || (extension?.test(name) && text.includes("\0"))),
  open: () =>
    Promise.reject(new PulseError("format not read", `This is ${what}, and cannot be read. ${remedy}`)),
}));
