// The header of EDF and EDF+ (Kemp et al., 1992; Kemp and Olivan, 2003): fields of ASCII, with these widths.

export const FILE_FIELDS = {
  version: 8,
  patient: 80,
  recording: 80,
  date: 8,
  time: 8,
  headerBytes: 8,
  kind: 44,
  records: 8,
  duration: 8,
  signals: 4,
};

/** Each of these is given for every signal before the next begins. */
export const SIGNAL_FIELDS = {
  label: 16,
  transducer: 80,
  unit: 8,
  physicalMin: 8,
  physicalMax: 8,
  digitalMin: 8,
  digitalMax: 8,
  filters: 80,
  samples: 8,
  reserved: 32,
};

export const BLOCK_BYTES = 256;
export const RECORD_COUNT_AT = 236;
export const ANNOTATIONS = "EDF Annotations";

/** The recorder's annotations: a bridged span, and where the samples end in the last data record. */
export const GAP_NOTE = "pulse-gap",
  END_NOTE = "pulse-end";

export function readFields<Name extends string>(
  header: Buffer,
  widths: Record<Name, number>,
  count: number,
): Record<Name, string>[] {
  const entries = Array.from({ length: count }, () => ({}) as Record<Name, string>);
  let at = 0;
  for (const [name, width] of Object.entries<number>(widths)) {
    for (const entry of entries)
      entry[name as Name] = header
        .toString("latin1", at, (at += width))
        .replaceAll("\0", " ")
        .trim();
  }
  return entries;
}

export const writeFields = <Name extends string>(
  widths: Record<Name, number>,
  entries: Partial<Record<Name, string | number>>[],
): string =>
  Object.entries<number>(widths)
    .flatMap(([name, width]) =>
      entries.map((entry) =>
        String(entry[name as Name] ?? "")
          .replace(/[^ -~]/g, "_")
          .padEnd(width)
          .slice(0, width),
      ),
    )
    .join("");
