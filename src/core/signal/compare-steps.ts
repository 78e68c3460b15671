import type { Step } from "./types";

/** Stages that judge a record and leave its signal and features as they are. */
const JUDGES = ["classify", "reference", "dosha"];

export const processingSteps = (steps: readonly Step[]): Step[] =>
  steps.filter(({ node }) => !JUDGES.includes(node));

/** The first way in which `actual` differs from the `expected` processing, if it does. Revisions are judged apart. */
export function stepDifference(expected: readonly Step[], actual: readonly Step[]): string | undefined {
  const [wanted, found] = [processingSteps(expected), processingSteps(actual)];
  const names = (steps: Step[]): string => steps.map(({ node }) => node).join(", ") || "no stage";
  if (names(wanted) !== names(found)) return `it went through ${names(found)}, not ${names(wanted)}`;
  for (const [index, step] of wanted.entries()) {
    const setting = Object.keys({ ...step, ...found[index] }).find(
      (name) => name !== "revision" && JSON.stringify(step[name]) !== JSON.stringify(found[index][name]),
    );
    if (setting)
      return `${step.node} had ${setting} ${JSON.stringify(found[index][setting] ?? null)}, not ${JSON.stringify(step[setting] ?? null)}`;
  }
}
