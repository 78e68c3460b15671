import { listed } from "../../core/errors";
import { groupBy, unique } from "../../core/objects";
import type { Meta } from "../../core/signal/types";
import type { LeftOut } from "../../core/table";
import { counted } from "../../core/text";

const MOST_NAMED = 8;

export const subjectIn = ({ subject }: Meta): string | null => String(subject ?? "").trim() || null;

export const leftOutRow = (meta: Meta, reason: string): LeftOut => ({
  subject: subjectIn(meta),
  takeId: meta.takeId === undefined || meta.takeId === null ? null : String(meta.takeId),
  ...(meta.file ? { file: String(meta.file) } : {}),
  reason,
});

/** One sentence for each reason, since notes are what every later result and report prints. */
export const leftOutNotes = (leftOut: readonly LeftOut[]): string[] =>
  Array.from(
    groupBy(leftOut, ({ reason }) => reason),
    ([reason, records]) => {
      const names = unique(
        records.map(({ subject, file, takeId }) => subject ?? file ?? takeId ?? "unnamed"),
      );
      return `left out: ${counted(records.length, "record")} (${listed(names, MOST_NAMED)}), because ${reason}`;
    },
  );
