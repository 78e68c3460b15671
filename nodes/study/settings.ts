import { listOf, number, offering, optionalNumber, parsed, rare } from "../shared/fields";
import { parseFormFields } from "./form-fields";

const USUAL_NAME = "study";

/** The name is the last part of the page's address. */
export const studyName = offering(
  "studies",
  parsed(USUAL_NAME, (name) => {
    if (/^\.+$/.test(name)) throw new Error("needs a name that is not only dots");
    return name.normalize("NFC") || USUAL_NAME;
  }),
);

export const study = {
  name: "study",
  outputs: 1,
  fields: {
    study: studyName,
    fields: parsed("age (years), sex, height (cm)", parseFormFields),
    channels: listOf("channels"),
    seconds: { ...optionalNumber({ above: 0, max: 86_400 }), initial: 60 },
    ...rare({ uploadLimitMb: number(200, { above: 0, max: 16_384 }) }),
  },
};
