import { choice } from "../shared/fields";

export const variability = {
  name: "variability",
  outputs: 1,
  fields: { intervals: choice(["normal", "all"]) },
};
