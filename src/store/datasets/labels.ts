import { listed, PulseError } from "../../core/errors";
import { unique } from "../../core/objects";
import { nameIn } from "../../core/table";
import { looseName, wildcardMatcher } from "../../core/text";
import type { Parted } from "./combine";

export interface LabelOptions {
  /** From a label, or a pattern with `*`, to its new name. */
  labelMap: ReadonlyMap<string, string>;
  keepLabels: readonly string[];
}

const fits = (pattern: string, label: string): boolean =>
  wildcardMatcher([looseName(pattern)])(looseName(label));

/** What each label becomes, and a warning for each rename or kept label that matches none. */
export function planLabels(
  given: readonly string[],
  { labelMap, keepLabels }: LabelOptions,
): { renamed: Map<string, string>; warnings: string[] } {
  const labels = unique(given);
  // Labels that differ only in letter case are one class.
  const spellings = new Map<string, string>();
  const renamed = new Map(
    labels.map((label) => {
      const name = [...labelMap].find(([pattern]) => fits(pattern, label))?.[1] ?? label;
      if (!spellings.has(looseName(name))) spellings.set(looseName(name), name);
      return [label, spellings.get(looseName(name))!];
    }),
  );
  const missing = (what: string, patterns: Iterable<string>, among: string[]): string[] =>
    [...patterns]
      .filter((pattern) => !among.some((label) => fits(pattern, label)))
      .map(
        (pattern) => `${what} "${pattern}" matches nothing; the labels are ${listed(among) || "all empty"}`,
      );
  return {
    renamed,
    warnings: [
      ...missing("the rename of", labelMap.keys(), labels),
      ...missing("the kept label", keepLabels, [...spellings.values()]),
    ],
  };
}

/** The rows that are kept, each with its class in `label`. It comes from the detail `column`. */
export function labelled(
  rows: readonly Parted[],
  column: string,
  options: LabelOptions,
): { rows: Parted[]; warnings: string[] } {
  const { keepLabels } = options;
  const { renamed, warnings } = planLabels(
    rows.flatMap(({ about }) => nameIn(about, column) ?? []),
    options,
  );
  const kept = rows
    .map((row) => ({
      ...row,
      about: { ...row.about, label: renamed.get(nameIn(row.about, column) ?? "") ?? null },
    }))
    .filter(
      ({ about: { label } }) =>
        keepLabels.length === 0 || keepLabels.some((pattern) => label !== null && fits(pattern, label)),
    );
  if (kept.length === 0)
    throw new PulseError(
      "no such labels",
      `No row has one of the labels ${listed(keepLabels)}. The labels are ${listed(unique(renamed.values())) || "all empty"}.`,
    );
  return { rows: kept, warnings };
}
