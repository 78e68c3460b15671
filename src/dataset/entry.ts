import { createHash } from "node:crypto";
import { cellNumber } from "../learning/feature-columns";
import type { Row, Table } from "../learning/table";
import { finiteOrNull } from "../objects";
import { toSamples } from "../signal/arrays";
import { processingSteps } from "../signal/compare-steps";
import type { Features, Signal, Step } from "../signal/types";

/** One stored row. */
export interface Entry {
  id: number;
  /** The file and the place in it, so that a rerun replaces the row. */
  origin?: string;
  /** A hash of the samples. */
  signal: string;
  meta: Row;
  features: Features;
  steps: Step[];
}

export type NewEntry = Omit<Entry, "id">;

const flatOnly = (meta: object): Row =>
  Object.fromEntries(
    Object.entries(meta).filter(([, value]) => ["string", "number", "boolean"].includes(typeof value)),
  );

function hashOf(parts: (string | Float64Array)[]): string {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(part);
  return hash.digest("hex").slice(0, 24);
}

export function entryOfRecord(record: Signal, filename?: unknown): NewEntry {
  const { meta, dosha, prediction, start } = record;
  const place = meta.file
    ? (filename ?? meta.file)
    : meta.recording && `${String(meta.subject)} ${String(meta.recording)}`;
  return {
    ...(place !== undefined && { origin: `${String(place)} at ${start} s` }),
    signal: hashOf(Object.values(record.channels).map((samples) => toSamples(samples))),
    meta: flatOnly({ ...meta, dosha: dosha?.dominant ?? meta.dosha, prediction: prediction?.label }),
    features: record.features,
    steps: processingSteps(record.steps),
  };
}

/** Rows that were measured elsewhere. Their numbers are features, and the rest is `meta`. */
export function entriesOfTable({ rows, label, group, features, steps = [], simulated }: Table): NewEntry[] {
  return rows.map(({ [label]: className, [group]: subject, id, ...cells }) => {
    const isFeature = ([name, cell]: [string, unknown]): boolean =>
      features?.includes(name) ?? cellNumber(cell) !== undefined;
    const numbers = Object.entries(cells)
      .filter(isFeature)
      .map(([name, cell]) => [name, finiteOrNull(cellNumber(cell))]);
    const meta = flatOnly({
      subject,
      label: className,
      ...Object.fromEntries(Object.entries(cells).filter((cell) => !isFeature(cell))),
      simulated: simulated || undefined,
    });
    return {
      signal: hashOf([JSON.stringify(subject === undefined ? [numbers, meta] : numbers)]),
      meta,
      features: Object.fromEntries(numbers),
      steps,
    };
  });
}
