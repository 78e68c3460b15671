import { listed } from "./errors";
import { groupBy, unique } from "./objects";
import { looseName } from "./text";

const MERGERS_NAMED = 10;

/** Who a subject's name stands for. "007", "7" and 7 are one subject, as are "S07" and "s07". */
export const subjectKey = (subject: unknown): string =>
  looseName(String(subject ?? ""))
    .replace(/^'/, "")
    .replace(/^0+(?=\d+$)/, "")
    .replace(/^(\d+)[.,]0+$/, "$1");

/** Gives each name the first spelling of its subject, with a note if any subject had several. */
export function mergeSubjects(names: readonly (string | undefined)[]): {
  subjects: (string | undefined)[];
  notes: string[];
} {
  const spellings = [...groupBy(unique(names.flatMap((name) => name ?? [])), subjectKey).values()];
  const first = new Map(spellings.flatMap((group) => group.map((name) => [name, group[0]] as const)));
  const merged = spellings.filter((group) => group.length > 1).map((group) => listed(group));
  const more = merged.length > MERGERS_NAMED ? `; and ${merged.length - MERGERS_NAMED} more` : "";
  return {
    subjects: names.map((name) => name && first.get(name)),
    notes: merged.length ? [`taken as one subject: ${merged.slice(0, MERGERS_NAMED).join("; ")}${more}`] : [],
  };
}
