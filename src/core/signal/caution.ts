// `meta.caution` says why whatever is concluded from a record should be doubted. Verdicts and tables show it.
import { unique } from "../objects";
import type { Meta, Signal } from "./types";

const SEPARATOR = "; ";

export const cautionsIn = ({ caution }: Meta): string[] => (caution ? String(caution).split(SEPARATOR) : []);

export const joinCautions = (cautions: readonly string[]): string | undefined =>
  unique(cautions).join(SEPARATOR) || undefined;

/** The parts of a signal that change when a stage doubts it. A stream's meta must stay as it is, so a block gets only notes. */
export function cautioned({ kind, meta, notes }: Signal, cautions: readonly string[]): Partial<Signal> {
  if (cautions.length === 0) return {};
  return {
    notes: unique([...notes, ...cautions]),
    ...(kind === "record" && {
      meta: { ...meta, caution: joinCautions([...cautionsIn(meta), ...cautions]) },
    }),
  };
}
