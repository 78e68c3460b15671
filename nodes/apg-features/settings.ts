import { number } from "../shared/fields";

export const apgFeatures = {
  name: "apg-features",
  outputs: 1,
  fields: { smoothing: number(8.2, { min: 3, max: 100 }) },
};
