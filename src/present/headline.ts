import { nameIn } from "../learning/table";
import { groupBy, own } from "../objects";
import { secondsOf } from "../signal/signal";
import type { Signal } from "../signal/types";
import { counted, shortNumber } from "../text";
import { isSimulated, type Shown } from "./payload";

function ofSignal(signal: Signal): string {
  const { prediction, deviation, dosha, features, channels, rate } = signal;
  if (prediction)
    return prediction.label === null
      ? `No prediction: ${prediction.reason}`
      : `${prediction.label} (score ${prediction.score!.toFixed(2)})`;
  if (deviation)
    return deviation.points.length
      ? `Deviates at ${deviation.points.join(", ")}`
      : "No point deviates from the standard";
  if (dosha?.dominant) return `Dominant: ${dosha.dominant}`;
  const names = Object.keys(channels);
  const rates = names
    .filter((name) => own(features, `${name}_rate_bpm`) !== undefined)
    .map((name) => {
      const [bpm, quality] = [features[`${name}_rate_bpm`], features[`${name}_quality`]];
      return (
        (names.length > 1 ? `${name}: ` : "") +
        (quality === null
          ? "listening"
          : bpm === null
            ? "no pulse"
            : `${Math.round(bpm)} beats/min, quality ${quality?.toFixed(2)}`)
      );
    });
  return (
    rates.join("; ") ||
    `${shortNumber(secondsOf(signal), 3)} s of ${names.join(", ")} at ${shortNumber(rate)} Hz`
  );
}

function plain(shown: Shown): string {
  switch (shown.kind) {
    case "evaluation":
      return `${shown.name}: balanced accuracy ${shown.balancedAccuracy?.toFixed(2)} on ${counted(shown.subjects, "subject")}, ${shown.validation}`;
    case "stats":
      return shown.title;
    case "reference":
      return `A standard pulse from ${counted(shown.records, "record")}`;
    case "table": {
      const classes = [...groupBy(shown.rows, (row) => nameIn(row, shown.label) ?? "unlabelled")]
        .slice(0, 8)
        .map(([name, rows]) => `${rows.length} ${name}`);
      const { kept, ranking } = shown.selection ?? {};
      return `${counted(shown.rows.length, "row")} (${classes.join(", ")})${kept ? `; ${kept.length} of ${ranking!.length} features kept` : ""}`;
    }
    default:
      return ofSignal(shown);
  }
}

/** The payload in one line of plain text. */
export function headline(shown: Shown): string {
  const model = "prediction" in shown && shown.prediction?.simulated;
  return (
    plain(shown) + (isSimulated(shown) ? " [SIMULATED]" : model ? " [model trained on SIMULATED data]" : "")
  );
}
