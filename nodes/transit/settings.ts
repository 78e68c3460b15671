import { choice, optionalNumber, positiveNumbers } from "../shared/fields";

export const transit = {
  name: "transit",
  outputs: 1,
  fields: {
    method: choice(["correlation", "foot", "peak"]),
    distancesCm: positiveNumbers(""),
    skewMs: optionalNumber({ min: -1000, max: 1000 }),
    outliers: choice(["robust", "sd", "none"]),
  },
};
