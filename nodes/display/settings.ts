import { splitList } from "../../src/text";
import { choice, flag, number, parsed, text, when, whole } from "../shared/fields";

export const display = {
  name: "display",
  outputs: 1,
  fields: {
    view: choice(["waveform", "gauge", "bars", "text", "table", "html", "plot"]),
    ...when({ view: ["waveform", "bars"] }, { dashboard: choice(["classic", "flowfuse"]) }),
    ...when(
      { view: ["plot"] },
      {
        plot: choice([
          "waveform",
          "apg",
          "spectrum",
          "poincare",
          "shares",
          "standard",
          "ranking",
          "correlation",
          "means",
          "sweep",
          "confusion",
          "roc",
          "comparison",
          "learning",
        ]),
        ...when({ plot: ["waveform"] }, { wide: flag(false) }),
      },
    ),
    ...when({ view: ["waveform", "gauge", "bars", "plot"] }, { channel: text() }),
    ...when({ view: ["gauge", "bars", "table", "html", "plot"] }, { features: parsed("", splitList) }),
    ...when({ view: ["waveform", "plot"] }, { seconds: number(8, { min: 0.5, max: 600 }) }),
    ...when({ view: ["waveform"] }, { points: whole(400, 20, 5000) }),
    perSecond: number(5, { min: 0.01, max: 50 }),
  },
};
