// What a sceptical reviewer would ask of a result, asked for them.
import type { Cohort } from "../analysis/cohort";
import { type Evaluation, NEW_SUBJECTS, GUESSING_AUC } from "../analysis/learning/evaluation";
import type { Stats } from "../analysis/stats/result";
import { listed } from "../core/errors";
import { minimum, sum } from "../core/maths/descriptive";
import { isNumber, unique } from "../core/objects";
import { asSentence, counted, looseName } from "../core/text";
import { plainName } from "../features/catalogue";
import { LET_IN_NOTE } from "../store/datasets/admission";
import { amountOf, byClearness, detailsText, GOOD_ICC, tooFewIn } from "./finding";
import type { Shown } from "./payload";

/** Below this many in a group, a result is easily luck, and its size is unsure. */
const SMALL_GROUP = 15;
const MANY_LOST_SHARE = 0.1;
/** The beginnings of the notes that bear on the answer. */
const GRAVE_NOTES =
  /^(still used|the same signal is stored|the rows were not all processed|these rows were not processed|some subjects are in several|no ".*" in \d+ row|the model does not list|caution about)|another revision/;
const MOST_NAMED = 3;
const LONGEST_NOTE = 240;

function aboutCohort(
  { recorded, analysed, groups, unlikeIn }: Cohort,
  allowedFor: readonly string[],
  isBetweenPeople: boolean,
): string[] {
  const smallest = minimum(groups.map(({ subjects }) => subjects));
  const isAllowedFor = (detail: string): boolean =>
    allowedFor.some((name) => looseName(name).replace("gender", "sex").startsWith(detail));
  const unlike = unlikeIn.filter((detail) => !isAllowedFor(detail));
  const isUnknown = groups.every(({ age }) => !age);
  return [
    recorded - analysed > MANY_LOST_SHARE * recorded &&
      `${recorded - analysed} of ${recorded} subjects were left out, and they may not be like the rest.`,
    smallest < SMALL_GROUP &&
      `The smallest group has only ${counted(smallest, "subject")}, so the size of any difference is unsure.`,
    isBetweenPeople &&
      unlike.length > 0 &&
      `The groups differ in ${unlike.join(" and ")}, which may explain the result and was not allowed for.`,
    isBetweenPeople &&
      isUnknown &&
      "The subjects' ages are not known. Age changes the pulse, and may explain a difference between groups.",
  ].filter((doubt) => typeof doubt === "string");
}

function aboutTests({ rows, adjustedFor, repeatability = [], alpha = 0.05 }: Stats): string[] {
  const [best] = byClearness(rows);
  if (!best?.significantHolm) return [];
  const name = plainName(String(best.feature));
  const { icc, smallestChange } = repeatability.find(({ feature }) => feature === best.feature) ?? {};
  return [
    adjustedFor &&
      Number(best.adjustedPHolm ?? 0) >= alpha &&
      `The difference in ${name} does not hold once ${detailsText(adjustedFor)} ${adjustedFor.length > 1 ? "are" : "is"} allowed for.`,
    isNumber(icc) &&
      icc < GOOD_ICC &&
      `${name} repeats poorly between a subject's takes (ICC ${icc.toFixed(2)}): in one person, only a change above ${amountOf(smallestChange, best.feature)} is real.`,
  ].filter((doubt) => typeof doubt === "string");
}

/** A test on a feature that most subjects lack says little, whether it finds something or not. */
function aboutMissingValues({ summaries = [], cohort }: Stats): string[] {
  const subjectsIn = (name: string): number =>
    cohort?.groups.find(({ group }) => group === name)?.subjects ?? 0;
  const scarce = unique(
    summaries.filter(({ n, group }) => 2 * n <= subjectsIn(group)).map(({ feature }) => feature),
  );
  return scarce.length
    ? [
        `${counted(scarce.length, "feature")} could be measured in only half of a group or fewer, so a difference there is easily missed: ${listed(scarce.map(plainName), MOST_NAMED)}.`,
      ]
    : [];
}

function aboutModel({ beatsChance, detailsOnly, gain, validation }: Evaluation): string[] {
  if (!beatsChance) return [];
  return [
    detailsOnly &&
      Number(detailsOnly.auc) >= GUESSING_AUC &&
      !(Number(gain?.low) > 0) &&
      `The model may only be reading ${detailsText(detailsOnly.columns)} from the pulse.`,
    validation !== NEW_SUBJECTS &&
      "The model has been scored only within this study. On other people, devices or days it will probably do worse.",
  ].filter((doubt) => typeof doubt === "string");
}

export function doubtsOf(shown: Shown): string[] {
  if (shown.kind !== "stats" && shown.kind !== "evaluation") return [];
  const { cohort, notes } = shown;
  const allowedFor = shown.kind === "stats" ? shown.adjustedFor : shown.detailsOnly?.columns;
  const comparesGroups = shown.kind === "evaluation" || shown.rows.some(({ p }) => p !== undefined);
  const isBetweenPeople =
    comparesGroups && sum(cohort?.groups.map(({ subjects }) => subjects) ?? []) === cohort?.analysed;
  const sentence = (note: string): string =>
    asSentence(note.length > LONGEST_NOTE ? `${note.slice(0, LONGEST_NOTE)}…` : note);
  return [
    ...(tooFewIn(shown) ? [] : shown.kind === "stats" ? aboutTests(shown) : aboutModel(shown)),
    ...(cohort && !tooFewIn(shown) ? aboutCohort(cohort, allowedFor ?? [], isBetweenPeople) : []),
    ...(shown.kind === "stats" ? aboutMissingValues(shown) : []),
    ...(notes.some((note) => note.startsWith(LET_IN_NOTE))
      ? [
          "A person let takes in whatever their quality, so some numbers may be far off. The notes say whose, and why.",
        ]
      : []),
    ...notes.filter((note) => GRAVE_NOTES.test(note)).map(sentence),
    ...(shown.edited
      ? ["Some recordings were corrected by eye, by someone who may have known their labels."]
      : []),
  ];
}
