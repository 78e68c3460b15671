// What a standard pulse, and the comparison of the takes with it, come to.
import { listed } from "../core/errors";
import type { LeftOut, Row } from "../core/table";
import { counted, shortNumber } from "../core/text";
import type { ComparedGroup, ComparedTake, Comparison } from "../features/reference/comparison";
import type { Standard } from "../features/reference/standard";
import { htmlTable } from "./html-table";

/** What a reference node sends when it has built a standard. */
export type BuiltStandard = Standard & { kind: "reference"; leftOut?: LeftOut[]; comparison?: Comparison };

const ALPHA = 0.05;
/** The SDs of fewer people are so uncertain that ordinary pulses often pass the limit. */
const FEW_SUBJECTS = 10;

const nameOf = (label: string): string => (label ? `labelled "${label}"` : "without a label");
const share = ({ deviating, subjects, label }: ComparedGroup): string =>
  `${deviating} of ${counted(subjects, "subject")} ${nameOf(label)}`;
const pointsText = ({ points }: ComparedGroup): string =>
  Object.entries(points)
    .filter(([, count]) => count > 0)
    .sort(([, a], [, b]) => b - a)
    .map(([channel, count]) => `${count} at ${channel}`)
    .join(", ");

function ofGroup(group: ComparedGroup, usual: ComparedGroup, tests: number): string {
  if (group.subjects === 0) return `No take ${nameOf(group.label)} could be compared with it.`;
  const points = pointsText(group);
  const count = `${share(group)} ${group.deviating === 1 ? "deviates" : "deviate"} from it${points && ` (${points})`}`;
  if (group.p === null)
    return `${count}${usual.subjects ? "; the two groups share subjects, so they were not tested against each other" : ""}.`;
  const p = Math.min(1, group.p * tests);
  const direction = group.deviating / group.subjects > usual.deviating / usual.subjects ? "more" : "less";
  const claim = p < ALPHA ? `which is ${direction} often than in` : "which is not shown to differ from";
  const figure = p < 0.001 ? "p < 0.001" : `p = ${shortNumber(p, 2)}`;
  return `${count}, ${claim} the standard's own group (Fisher's exact test, ${figure}${tests > 1 ? " after Bonferroni's correction" : ""}).`;
}

function ofComparison({ groups: [usual, ...others], takes }: Comparison): string[] {
  const tests = others.filter(({ p }) => p !== null).length;
  const doubted = takes.filter(({ caution }) => caution).length;
  return [
    ...others.map((group) => ofGroup(group, usual, tests)),
    others.length ? "" : "No usable take has another label, so there is no group to compare with it.",
    usual.subjects
      ? `Each against a standard without their own takes, ${share(usual)} ${usual.deviating === 1 ? "deviates" : "deviate"}.`
      : "It has too few subjects to show how often its own group would deviate.",
    usual.subjects < FEW_SUBJECTS
      ? `With fewer than ${FEW_SUBJECTS} subjects in the standard, an ordinary pulse may well deviate.`
      : "",
    doubted ? `There is a caution about ${counted(doubted, "take")}.` : "",
  ];
}

export function referenceFinding({ records, shapes, comparison, leftOut = [] }: BuiltStandard): string {
  return [
    `A standard pulse was built from ${counted(records, "record")}${comparison ? ` ${nameOf(comparison.label)}` : ""}, for ${listed(Object.keys(shapes))}.`,
    ...(comparison ? ofComparison(comparison) : []),
    leftOut.length ? `The notes say why ${counted(leftOut.length, "record")} could not be used.` : "",
  ]
    .filter(Boolean)
    .join(" ");
}

const rounded = (distance: number | null): string | null => distance?.toFixed(1) ?? null;

const groupRow = (group: ComparedGroup): Row => ({
  Label: `${group.label || "none"}${group.isStandard ? " (the standard)" : ""}`,
  Subjects: group.subjects,
  Takes: group.takes,
  "Subjects who deviate": group.deviating,
  Where: pointsText(group) || null,
  "Median shape distance (SDs)": rounded(group.distance),
});

const takeRow = ({ subject, file, takeId, label, distances, points, caution }: ComparedTake): Row => ({
  Subject: subject,
  Take: file ?? takeId,
  Label: label || null,
  ...Object.fromEntries(
    Object.entries(distances).map(([channel, distance]) => [`Distance at ${channel}`, rounded(distance)]),
  ),
  "Deviates at": points ? points.join(", ") || "no point" : "no verdict",
  ...(caution && { Caution: caution }),
});

/** The comparison's tables, and then `values`, which is the standard's own table as HTML. */
export function referenceHtml({ comparison }: BuiltStandard, values: string): string {
  if (!comparison) return values;
  return [
    "<h3>Each label against the standard</h3>",
    htmlTable(comparison.groups.map(groupRow)),
    "<h3>Each take against the standard</h3>",
    "<p>A distance is that of the beat's shape, in the standard's SDs. A point also deviates by its other values, such as its height.</p>",
    htmlTable(comparison.takes.map(takeRow)),
    `<details><summary>The standard's values</summary>${values}</details>`,
  ].join("");
}

export const referenceMethods = ({ comparison }: BuiltStandard): string[] =>
  comparison
    ? [
        `The standard pulse was the mean and SD of the records ${nameOf(comparison.label)}, with their beats aligned at the onset.`,
        "Each take was compared with a standard that left out its own subject.",
        `A point deviated when its shape distance, or over 15% of its features, passed ${comparison.limit} SD, and a subject deviated when at least half of their takes did.`,
      ]
    : [];
