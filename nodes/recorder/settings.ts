import { choice, flag, number, optionalNumber, text } from "../shared/fields";

export const recorder = {
  name: "recorder",
  outputs: 1,
  isOnWayToDisk: true,
  fields: {
    folder: text("pulse/recordings"),
    fileName: text("{subject}_{topic}_{time}"),
    format: choice(["csv", "edf"]),
    autostart: flag(true),
    duration: optionalNumber({ above: 0 }),
    rotateMinutes: number(60, { min: 0.01, max: 100_000 }),
  },
};
