import { splitList } from "../../src/text";
import { choice, number, parsed, text, when } from "../shared/fields";

const TESTS = ["welch", "student", "paired", "anova", "regression"] as const;

export const stats = {
  name: "stats",
  outputs: 1,
  fields: {
    analysis: choice([...TESTS, "summary", "agreement", "sweep"]),
    ...when({ analysis: [...TESTS, "summary", "sweep"] }, { features: parsed("", splitList) }),
    ...when({ analysis: ["regression", "agreement", "sweep"] }, { column: text() }),
    ...when({ analysis: TESTS }, { alpha: number(0.05, { above: 0, max: 1 }) }),
    labelColumn: text(),
    subjectColumn: text(),
  },
};
