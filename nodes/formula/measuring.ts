import { createRequire } from "node:module";
import type { NodeAPI } from "node-red";
import { messageOf, PulseError } from "../../src/core/errors";
import type { Signal } from "../../src/core/signal/types";
import { checkNamesAreFree } from "../../src/features/define-features";
import { applyFormulas } from "../../src/features/formulas/apply";
import { featuresOf } from "../../src/features/formulas/describe";
import { Evaluator } from "../../src/features/formulas/evaluator";
import type { Formula } from "../../src/features/formulas/formula";
import { perform } from "../../src/work";
import type { SettingsOf } from "../shared/fields";
import type { formula } from "./settings";

export type FormulaSettings = SettingsOf<typeof formula>;

/** Node-RED's own copy, found from the program that is running or else from beside this pack. */
function jsonataPath(): string {
  for (const from of [require.main?.filename ?? __filename, __filename]) {
    try {
      return createRequire(createRequire(from).resolve("@node-red/util")).resolve("jsonata");
    } catch {
      // The next place may have it.
    }
  }
  throw new PulseError("no JSONata", "Node-RED's JSONata was not found, so formulas cannot be used.");
}

export const newEvaluator = (): Evaluator => new Evaluator(jsonataPath());

export function checkFormula(RED: NodeAPI, given: Formula): void {
  checkNamesAreFree("formula", featuresOf(given));
  try {
    RED.util.prepareJSONataExpression(given.expression, undefined as never);
  } catch (error) {
    const { message = messageOf(error), position = 0 } = error as { message?: string; position?: number };
    throw new PulseError(
      "bad formula",
      `The formula "${given.name}" cannot be read at character ${position}: ${message}.`,
    );
  }
}

export async function withFeatureSet(
  record: Signal,
  { featureSet: name, parameters }: FormulaSettings,
  signal: AbortSignal,
): Promise<Signal> {
  if (name === "none") return record;
  return perform("measure", record, { name: "feature-set", options: { name, parameters } }, { signal });
}

export async function withFormulas(
  record: Signal,
  formulas: Formula[],
  evaluator: Evaluator,
  signal: AbortSignal,
): Promise<Signal> {
  if (formulas.length === 0) return record;
  const rows = formulas.some(({ per }) => per === "beat")
    ? (await perform("beatTable", record, undefined, { signal })).rows
    : [];
  return applyFormulas(record, formulas, rows, evaluator);
}
