import { choice, number, text, when } from "../shared/fields";

export const relay = {
  name: "relay",
  outputs: 2,
  fields: {
    mode: choice(["send", "receive"]),
    ...when(
      { mode: ["send"] },
      { topic: text("pulse/blocks/{gateway}/{device}"), megabytes: number(500, { min: 1, max: 100_000 }) },
    ),
  },
};
