// The labels of the records that each building node has been sent in each study, for its dialog to offer.
import type { Meta } from "../../src/core/signal/types";

const MOST_LABELS = 100;
const seen = new Map<string, Set<string>>();
const keyOf = (nodeId: string, study = ""): string => `${nodeId} ${study}`;

export function noteLabel(nodeId: string, study: string | undefined, { label }: Meta): void {
  const labels = seen.get(keyOf(nodeId, study)) ?? new Set();
  const text = String(label ?? "").trim();
  if (text && labels.size < MOST_LABELS) seen.set(keyOf(nodeId, study), labels.add(text));
}

export const labelsSeenBy = (nodeId: string, study?: string): string[] => [
  ...(seen.get(keyOf(nodeId, study)) ?? []),
];
