import { flag, text } from "../shared/fields";

export const report = {
  name: "report",
  outputs: 1,
  fields: {
    title: text("Pulse report"),
    folder: text("pulse/reports"),
    fileName: text("{subject}_{time}"),
    collect: flag(false),
  },
};
