import { type Formula, readFormulas } from "../../src/features/formulas/formula";
import { type Field, openChoice, parametersOf, rare } from "../shared/fields";

const formulas: Field<Formula[]> = { kind: "list", initial: [], read: readFormulas };

export const formula = {
  name: "formula",
  outputs: 1,
  fields: {
    formulas,
    ...rare({ featureSet: openChoice("features", ["none"]), parameters: parametersOf("featureSet") }),
  },
};
