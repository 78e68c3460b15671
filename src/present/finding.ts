// What a result comes to, in a sentence or two that claim no more than was measured.
import type { Evaluation } from "../analysis/learning/evaluation";
import type { Stats } from "../analysis/stats/result";
import { listed } from "../core/errors";
import { isNumber } from "../core/objects";
import type { Row } from "../core/table";
import { counted, shortNumber } from "../core/text";
import { plainName } from "../features/catalogue";
import type { Shown } from "./payload";
import { referenceFinding } from "./reference";

/** Below this balanced accuracy, more than one answer in four is wrong. */
const USEFUL_ACCURACY = 0.75;

const percent = (share: unknown): string => `${Math.round(100 * Number(share))}%`;
const pText = (p: unknown): string => (Number(p) < 0.001 ? "p < 0.001" : `p = ${shortNumber(Number(p), 2)}`);

/** No shuffle scored as well, so the p says more about their number than about the effect. */
export const isAtFloor = ({ permutationP, permutations }: Evaluation): boolean =>
  permutationP === 1 / (permutations + 1);

export function permutationText(evaluation: Evaluation): string {
  const p = shortNumber(evaluation.permutationP!, 2);
  return isAtFloor(evaluation) ? `${p}, the least that ${evaluation.permutations} shuffles can show` : p;
}

function ofEvaluation(evaluation: Evaluation): string {
  const { classes, balancedAccuracy, intervals, subjects, permutationP } = evaluation;
  const [low, high] = intervals.balancedAccuracy ?? [0, 1];
  const chance = 1 / classes.length;
  const task = classes.length === 2 ? `"${classes[0]}" from "${classes[1]}"` : `${listed(classes)} apart`;
  const better =
    Number(balancedAccuracy) >= USEFUL_ACCURACY
      ? "The model tells"
      : "The model beats chance, but often fails to tell";
  const claim = low > chance ? better : "It is not shown that the model can tell";
  return [
    `${claim} ${task}`,
    `: on subjects that it had not seen, its balanced accuracy is ${percent(balancedAccuracy)}`,
    ` (95% interval ${percent(low)} to ${percent(high)}; chance is ${percent(chance)}; ${counted(subjects, "subject")}).`,
    permutationP === null ? "" : ` With shuffled labels, p is ${permutationText(evaluation)}.`,
  ].join("");
}

function claimOf({ feature, first, second, difference, slope }: Row, column: string): string {
  const name = plainName(String(feature));
  if (isNumber(difference))
    return `${name}, which is ${difference > 0 ? "higher" : "lower"} in "${first}" than in "${second}"`;
  return isNumber(slope) ? `${name}, which ${slope > 0 ? "rises" : "falls"} with ${column}` : name;
}

function ofTests({ rows, columns = [], alpha = 0.05, analysis }: Stats): string | undefined {
  const tests = rows.filter(({ p }) => isNumber(p)).sort((a, b) => Number(a.p) - Number(b.p));
  if (tests.length === 0) return "There are too few subjects for any test.";
  const [best] = tests;
  const passed = tests.filter(({ significantHolm }) => significantHolm).length;
  const what = analysis === "regression" ? `trend with ${columns[0]}` : `difference by ${columns[0]}`;
  const figures = `${pText(best.p)}${tests.length > 1 ? `; after Holm's correction ${pText(best.pHolm)}` : ""}`;
  return passed
    ? `${passed} of ${counted(tests.length, "test")} found a ${what} at the ${alpha} level, after Holm's correction. The clearest is ${claimOf(best, columns[0])} (${figures}).`
    : `No ${what} was found in ${counted(tests.length, "test")} at the ${alpha} level, after Holm's correction. The nearest is ${claimOf(best, columns[0])} (${figures}).`;
}

function ofStats(stats: Stats): string | undefined {
  const { analysis, rows, columns = [] } = stats;
  const [first] = rows;
  if (!first || analysis === "summary") return undefined;
  if (analysis === "agreement")
    return `"${columns[0]}" and "${columns[1]}" agree in ${percent(first.agreement)} of ${first.n} rows${isNumber(first.kappa) ? ` (Cohen's kappa ${first.kappa.toFixed(2)})` : ""}.`;
  if (analysis === "sweep")
    return `The pulse is tallest at a contact pressure of ${first.bestPressure}, and stays above 80% of that from ${shortNumber(Number(first.from), 3)} to ${shortNumber(Number(first.to), 3)}.`;
  return ofTests(stats);
}

/** Undefined for a payload that only describes. */
export function findingOf(shown: Shown): string | undefined {
  if (shown.kind === "evaluation") return ofEvaluation(shown);
  if (shown.kind === "reference") return referenceFinding(shown);
  return shown.kind === "stats" ? ofStats(shown) : undefined;
}
