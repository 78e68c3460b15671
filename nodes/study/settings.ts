import { number, optionalNumber, parsed } from "../shared/fields";
import { parseFormFields } from "./form-fields";

const USUAL_NAME = "study";

/** The name is the last part of the page's address. */
export const studyName = parsed(USUAL_NAME, (name) => {
  if (/^\.+$/.test(name)) throw new Error("needs a name that is not only dots");
  return name.normalize("NFC") || USUAL_NAME;
});

export const study = {
  name: "study",
  outputs: 1,
  fields: {
    study: studyName,
    fields: parsed("age (years), sex, height (cm)", parseFormFields),
    seconds: { ...optionalNumber({ above: 0, max: 86_400 }), initial: 60 },
    uploadLimitMb: number(200, { above: 0, max: 16_384 }),
  },
};
