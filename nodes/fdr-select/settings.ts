import { choice, number, optionalNumber, TABLE_COLUMNS, when } from "../shared/fields";

export const fdrSelect = {
  name: "fdr-select",
  outputs: 1,
  fields: {
    method: choice(["fdr", "forward", "pca"]),
    ...when(
      { method: ["fdr"] },
      { threshold: number(0.25, { min: 0 }), correlation: number(0.9, { above: 0, max: 1 }) },
    ),
    ...when({ method: ["pca"] }, { variance: number(0.95, { above: 0, max: 1 }) }),
    most: optionalNumber({ min: 1, whole: true }),
    ...TABLE_COLUMNS,
  },
};
