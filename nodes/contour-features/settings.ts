import { apgFeatures } from "../apg-features/settings";
import { choice } from "../shared/fields";

export const contourFeatures = {
  name: "contour-features",
  outputs: 1,
  fields: { ...apgFeatures.fields, outliers: choice(["robust", "sd", "none"]) },
};
