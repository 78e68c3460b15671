import { choice, nameOf, number, when } from "../shared/fields";

export const reference = {
  name: "reference",
  outputs: 1,
  fields: {
    mode: choice(["compare", "build"]),
    standard: nameOf("standards", "standard"),
    ...when({ mode: ["build"] }, { label: nameOf("labels") }),
    ...when({ mode: ["compare"] }, { limit: number(3, { above: 0 }) }),
  },
};
