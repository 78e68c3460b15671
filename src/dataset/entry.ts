import { createHash } from "node:crypto";
import { cellNumber } from "../learning/feature-columns";
import { flatCells, type Row, type Table } from "../learning/table";
import { finiteOrNull } from "../objects";
import { processingSteps } from "../signal/compare-steps";
import { describeEdits } from "../signal/edits";
import { hashOfSamples } from "../signal/hash";
import { isSimulatedMeta, isWithheld } from "../signal/simulated";
import type { Features, Signal, Step } from "../signal/types";

/** One stored row. */
export interface Entry {
  id: number;
  /** The file and the place in it, so that a rerun replaces the row. */
  origin?: string;
  /** For a take: its study. The row then lives as long as the take does. */
  study?: string;
  /** A hash of the samples. */
  signal: string;
  meta: Row;
  features: Features;
  steps: Step[];
}

export type NewEntry = Omit<Entry, "id">;

const hashOf = (text: string): string => createHash("sha256").update(text).digest("hex").slice(0, 24);

function originOf(
  { meta, start }: Signal,
  filename: unknown,
  study: string,
): Pick<Entry, "origin" | "study"> {
  if (meta.takeId !== undefined) return { origin: `take ${String(meta.takeId)} of ${study}`, study };
  const place = meta.file
    ? (filename ?? meta.file)
    : meta.recording && `${String(meta.subject)} ${String(meta.recording)}`;
  return place === undefined ? {} : { origin: `${String(place)} at ${start} s` };
}

/** `filename` and `study` say where the record came from, if that is known. */
export function entryOfRecord(record: Signal, filename?: unknown, study = ""): NewEntry {
  const { meta, dosha, prediction, edits } = record;
  return {
    ...originOf(record, filename, study),
    signal: hashOfSamples(record),
    meta: flatCells({
      ...meta,
      dosha: dosha?.dominant ?? meta.dosha,
      prediction: isWithheld(record, prediction) ? undefined : prediction?.label,
      caution: prediction?.cautions?.join("; ") ?? meta.caution,
      ...(describeEdits(edits) && { edited: describeEdits(edits) }),
    }),
    features: record.features,
    steps: processingSteps(record.steps),
  };
}

/** Rows that were measured elsewhere. Their numbers are features, and the rest is `meta`. */
export function entriesOfTable({ rows, label, group, features, steps = [], simulated }: Table): NewEntry[] {
  return rows.map(({ [label]: className, [group]: subject, id, simulated: marked, ...cells }) => {
    const isFeature = ([name, cell]: [string, unknown]): boolean =>
      features?.includes(name) ?? cellNumber(cell) !== undefined;
    const numbers = Object.entries(cells)
      .filter(isFeature)
      .map(([name, cell]) => [name, finiteOrNull(cellNumber(cell))]);
    const meta = flatCells({
      subject,
      label: className,
      ...Object.fromEntries(Object.entries(cells).filter((cell) => !isFeature(cell))),
      simulated: simulated || isSimulatedMeta({ simulated: marked }) || undefined,
    });
    return {
      signal: hashOf(JSON.stringify(subject === undefined ? [numbers, meta] : numbers)),
      meta,
      features: Object.fromEntries(numbers),
      steps,
    };
  });
}
