import { splitList } from "../../src/text";
import { choice, flag, number, parsed, text, when, whole } from "../shared/fields";
import { CLASSIFIER_NAMES, parameterFields, parseContenders, parseGrid } from "./parameters";

export const classify = {
  name: "classify",
  outputs: 2,
  fields: {
    model: text(),
    classifier: choice(CLASSIFIER_NAMES),
    ...parameterFields,
    balance: flag(false),
    search: flag(false),
    ...when({ search: [true] }, { grid: parsed("", parseGrid), searchFolds: whole(3, 2, 20) }),
    validation: choice(["folds", "subjects", "holdout"]),
    ...when({ validation: ["folds"] }, { folds: whole(10, 2, 100) }),
    ...when({ validation: ["holdout"] }, { testShare: number(0.32, { min: 0.05, max: 0.9 }) }),
    ...when({ validation: ["folds", "holdout"] }, { repeats: whole(1, 1, 100) }),
    compare: parsed("", parseContenders),
    learningCurve: flag(false),
    permutations: whole(0, 0, 10_000),
    seed: whole(1, 0, 1e9),
    features: parsed("", splitList),
    labelColumn: text(),
    subjectColumn: text(),
    positive: text(),
    leastQuality: number(0.5, { min: 0, max: 1 }),
  },
};
