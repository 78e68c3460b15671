import { BANDPASS_DEFAULTS } from "../../src/process/filters/defaults";
import { choice, flag, number, optionalNumber, when, whole } from "../shared/fields";

export const bandpass = {
  name: "bandpass",
  outputs: 1,
  fields: {
    edges: choice(["both", "highpass", "lowpass"]),
    ...when({ edges: ["both", "highpass"] }, { highpass: number(BANDPASS_DEFAULTS.highpass, { above: 0 }) }),
    ...when({ edges: ["both", "lowpass"] }, { lowpass: optionalNumber({ above: 0 }) }),
    family: choice(["butterworth", "chebyshev"]),
    order: whole(BANDPASS_DEFAULTS.order, 1, 8),
    ...when({ family: ["chebyshev"] }, { ripple: number(BANDPASS_DEFAULTS.ripple, { above: 0, max: 10 }) }),
    causal: flag(false),
  },
};
