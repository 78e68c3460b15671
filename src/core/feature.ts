import { groupBy } from "./objects";
import type { Features, Signal, Step } from "./signal/types";

/** A feature's entry in the catalogue. Flows depend on `name`, which follows the channel's name. */
export interface FeatureInfo {
  name: string;
  /** What people call it. */
  title?: string;
  unit: string;
  definition: string;
  /** The study or the package that it comes from. */
  source?: string;
}

export interface Feature<Input> extends FeatureInfo {
  /** The number, or the reason that there is none. */
  value(input: Input): number | string;
}

/** What a node measures on each beat. It is worked out again for a table of beats, so that no message has to carry it. */
export interface BeatMeasures {
  names: string[];
  /** For each of the channel's beats, its values in the order of `names`. `step` holds the node's settings. */
  measure(record: Signal, channel: string, step: Step): number[][];
}

/** The end of a note that tells why features are null, such as " (no h2, h3 and 4 more)". */
export const NOT_MEASURED_LIST = / \(no [^()]*\)$/;

/** The features and notes that one stage finds in a record. */
export class Findings {
  private readonly features: Features = {};
  private readonly notes: string[] = [];
  private readonly reasons: Record<string, string> = {};

  /** A text in place of the input is the reason that none of the features can be measured. */
  measure<Input extends object>(
    prefix: string,
    features: readonly Feature<Input>[],
    input: Input | string,
  ): void {
    const missing: { name: string; reason: string }[] = [];
    for (const { name, value } of features) {
      const result = typeof input === "string" ? input : value(input);
      const measured = typeof result === "number" && Number.isFinite(result);
      this.features[`${prefix}_${name}`] = measured ? result : null;
      if (!measured)
        missing.push({ name, reason: typeof result === "string" ? result : "undefined for this signal" });
    }
    for (const { name, reason } of missing) this.reasons[`${prefix}_${name}`] = reason;
    for (const [reason, group] of groupBy(missing, (entry) => entry.reason)) {
      const names =
        group
          .slice(0, 4)
          .map(({ name }) => name)
          .join(", ") + (group.length > 4 ? ` and ${group.length - 4} more` : "");
      this.note(prefix, `${reason} (no ${names})`);
    }
  }

  note(prefix: string, text: string): void {
    this.notes.push(`${prefix}: ${text}`);
  }

  parts(): Pick<Signal, "features" | "notes" | "reasons"> {
    return { features: this.features, notes: this.notes, reasons: this.reasons };
  }
}
