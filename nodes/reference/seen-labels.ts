// The labels of the records that each building node has been sent, for its dialog to offer.
import type { Meta } from "../../src/core/signal/types";

const MOST_LABELS = 100;
const seen = new Map<string, Set<string>>();

export function noteLabel(nodeId: string, { label }: Meta): void {
  const labels = seen.get(nodeId) ?? new Set();
  const text = String(label ?? "").trim();
  if (text && labels.size < MOST_LABELS) seen.set(nodeId, labels.add(text));
}

export const labelsSeenBy = (nodeId: string): string[] => [...(seen.get(nodeId) ?? [])];
