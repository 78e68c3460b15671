import { pairList, splitList } from "../../src/text";
import { choice, flag, parsed, text, when } from "../shared/fields";

export const dataset = {
  name: "dataset",
  outputs: 2,
  fields: {
    dataset: text(),
    sheet: text(),
    sheetKey: text(),
    labelFrom: text(),
    labelMap: parsed("", pairList),
    keepLabels: parsed("", splitList),
    features: parsed("", splitList),
    details: parsed("", splitList),
    columns: parsed("", splitList),
    combine: choice(["none", "average", "merge"]),
    ...when({ combine: ["merge"] }, { mergeBy: text("finger") }),
    sendEachRow: flag(false),
  },
};
