import {
  choice,
  flag,
  listOf,
  nameOf,
  number,
  positiveNumbers,
  rare,
  TABLE_COLUMNS,
  when,
} from "../shared/fields";

const TESTS = ["welch", "student", "paired", "anova", "regression"] as const;

export const stats = {
  name: "stats",
  outputs: 1,
  fields: {
    analysis: choice([...TESTS, "summary", "agreement", "sweep"]),
    ...when({ analysis: [...TESTS, "summary", "sweep"] }, { features: listOf("features") }),
    ...when({ analysis: ["anova", "regression", "agreement", "sweep"] }, { column: nameOf("details") }),
    ...when({ analysis: ["anova"] }, { bands: positiveNumbers("") }),
    ...rare({
      ...when({ analysis: TESTS }, { alpha: number(0.05, { above: 0, max: 1 }) }),
      optional: flag(false),
    }),
    ...TABLE_COLUMNS,
  },
};
