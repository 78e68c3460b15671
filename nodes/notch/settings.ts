import { NOTCH_DEFAULTS } from "../../src/process/filters/defaults";
import { number, optionalNumber, whole } from "../shared/fields";

export const notch = {
  name: "notch",
  outputs: 1,
  fields: {
    frequency: optionalNumber({ above: 0 }),
    quality: number(NOTCH_DEFAULTS.q, { min: 1, max: 1000 }),
    harmonics: whole(NOTCH_DEFAULTS.harmonics, 1, 20),
  },
};
