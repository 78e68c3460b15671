import { LEAST_QUALITY } from "../../src/beats/physiology";
import { choice, nameOf, number, when } from "../shared/fields";

export const reference = {
  name: "reference",
  outputs: 1,
  fields: {
    mode: choice(["compare", "build"]),
    standard: nameOf("standards", "standard"),
    ...when({ mode: ["build"] }, { label: nameOf("labels") }),
    limit: number(3, { above: 0 }),
    leastQuality: { ...number(0, { min: 0, max: 1 }), forNew: LEAST_QUALITY },
  },
};
