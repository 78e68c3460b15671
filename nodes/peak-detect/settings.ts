import { choice, openChoice, parametersOf, when, whole } from "../shared/fields";

export const peakDetect = {
  name: "peak-detect",
  outputs: 1,
  fields: {
    method: openChoice("detector", ["upstroke", "kadarmandalgi", "elgendi"]),
    parameters: parametersOf("method"),
    ...when({ method: ["kadarmandalgi"] }, { spacing: whole(70, 1) }),
    polarity: choice(["auto", "upright", "inverted"]),
    shape: choice(["auto", "pulse", "derivative"]),
  },
};
