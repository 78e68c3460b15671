import { choice, number, text, when } from "../shared/fields";

export const reference = {
  name: "reference",
  outputs: 1,
  fields: {
    mode: choice(["compare", "build"]),
    standard: text("standard"),
    ...when({ mode: ["compare"] }, { limit: number(3, { above: 0 }) }),
  },
};
