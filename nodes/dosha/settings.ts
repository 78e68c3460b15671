import { number, positiveNumbers } from "../shared/fields";

export const dosha = {
  name: "dosha",
  outputs: 1,
  fields: { margin: number(0.15, { min: 0, max: 1 }), gains: positiveNumbers("1, 1, 1", 3) },
};
