import { isObject } from "../../core/objects";

/** A user's own feature, written in JSONata. */
export interface Formula {
  name: string;
  unit: string;
  per: "beat" | "record";
  expression: string;
}

export interface Evaluator {
  /** One value for each input. It is null where the expression gives nothing. */
  evaluate(formula: Formula, inputs: readonly object[]): Promise<(number | null)[]>;
}

const MOST_FORMULAS = 100;

/** Throws an Error that says what the list needs. */
export function readFormulas(stored: unknown): Formula[] {
  if (!Array.isArray(stored) || !stored.every(isObject) || stored.length > MOST_FORMULAS)
    throw new Error(`needs a list of up to ${MOST_FORMULAS} formulas`);
  return stored.map(({ name, unit = "", per = "beat", expression }, index): Formula => {
    if (typeof name !== "string" || !/^[A-Za-z]\w*$/.test(name))
      throw new Error(`needs a name of letters, digits and underscores for formula ${index + 1}`);
    if (stored.findIndex((other) => other.name === name) < index)
      throw new Error(`needs the name "${name}" only once`);
    if (per !== "beat" && per !== "record")
      throw new Error(`needs "${name}" to be per "beat" or per "record"`);
    if (typeof expression !== "string" || !expression.trim())
      throw new Error(`needs an expression for "${name}"`);
    return { name, unit: String(unit), per, expression };
  });
}
