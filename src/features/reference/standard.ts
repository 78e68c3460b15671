import { listed, PulseError } from "../../core/errors";
import { arrayOf, BOOLEAN, mapOf, NUMBER, OBJECT, objectSchema, TEXT } from "../../core/format/schema";
import { StoredFormat } from "../../core/format/stored-format";
import { FORMAT_VERSION } from "../../core/format/version";
import { mean, sd, sum } from "../../core/maths/descriptive";
import { finiteOrNull, groupBy, mapValues, unique } from "../../core/objects";
import { processingSteps, stepDifference } from "../../core/signal/compare-steps";
import { isSimulatedMeta, realIfAny } from "../../core/signal/simulated";
import type { Features, Meta, Shape, Signal, Step } from "../../core/signal/types";
import { looseName } from "../../core/text";
import { measureContour, outlineSpread, SHAPE_POINTS } from "../contour";

/** A group's standard pulse. Each spread is between records. */
export interface Standard {
  format: "pulse-reference";
  formatVersion: number;
  records: number;
  shapes: Record<string, Shape>;
  features: Record<string, { mean: number; sd: number; count: number }>;
  steps: Step[];
  notes: string[];
  simulated: boolean;
  /** The study that it was built in, if that is known. */
  study?: string;
  /** Why it should be built again, such as that one of its subjects has been erased. */
  outOfDate?: string;
}

const LEAST_RECORDS = 3;
const OUTLINE = { ...arrayOf(NUMBER), minItems: SHAPE_POINTS, maxItems: SHAPE_POINTS };

export const STANDARD_FORMAT = new StoredFormat<Standard>("pulse-reference", {
  required: {
    records: NUMBER,
    shapes: mapOf(objectSchema({ mean: OUTLINE, sd: OUTLINE, seconds: NUMBER, beats: NUMBER })),
    features: mapOf(objectSchema({ mean: NUMBER, sd: NUMBER, count: NUMBER })),
    steps: arrayOf(OBJECT),
    notes: arrayOf(TEXT),
    simulated: BOOLEAN,
  },
  optional: { study: TEXT },
});

export const shapesOf = (record: Signal): Record<string, Shape> =>
  record.shapes ?? measureContour(record).shapes ?? {};

/** What one record gives to a standard. */
interface Member {
  study?: string;
  meta: Meta;
  shapes: Record<string, Shape>;
  features: Features;
  steps: Step[];
}

/** The values under each name that enough members have. */
function pooledByName<Value>(members: readonly Record<string, Value | null>[]): [string, Value[]][] {
  const entries = members.flatMap((member) => Object.entries(member)).filter(([, value]) => value !== null);
  return [...groupBy(entries, ([name]) => name)]
    .filter(([, group]) => group.length >= LEAST_RECORDS)
    .map(([name, group]) => [name, group.map(([, value]) => value as Value)]);
}

const pooledShape = (shapes: Shape[]): Shape => ({
  ...outlineSpread(shapes.map((shape) => shape.mean)),
  seconds: mean(shapes.map(({ seconds }) => seconds)),
  beats: sum(shapes.map(({ beats }) => beats)),
});

/**
 * Collects records with beats for a standard pulse. Their beats are aligned on the onset before they are averaged.
 * @example
 * const builder = new StandardBuilder();
 * for (const record of records) builder.add(record);
 * const standard = builder.build("healthy");
 */
export class StandardBuilder {
  private readonly members = new Map<unknown, Member>();
  private hadBeatless = false;

  get records(): number {
    return this.members.size;
  }

  /** A take that comes again from its `study` takes its own place. */
  add(record: Signal, study?: string): void {
    const { meta, features, steps } = record;
    const shapes = shapesOf(record);
    const key = meta.takeId === undefined ? Symbol() : JSON.stringify([meta.takeId, meta.takePart]);
    this.members.delete(key);
    if (meta.leftOut) return;
    if (Object.keys(shapes).length === 0) this.hadBeatless = true;
    else this.members.set(key, { study, meta, shapes, features: mapValues(features, finiteOrNull), steps });
  }

  remove(isStale: (member: { study?: string; meta: Meta }) => boolean): void {
    for (const [key, member] of this.members) if (isStale(member)) this.members.delete(key);
  }

  /** From the records with this label, or without one, from all. */
  build(label = ""): Standard {
    const { kept: all, notes } = realIfAny([...this.members.values()], "record");
    const labelOf = ({ meta }: Member): string => String(meta.label ?? "");
    const kept = all.filter((member) => !label || looseName(labelOf(member)) === looseName(label));
    if (kept.length === 0 && all.length > 0)
      throw new PulseError(
        "no such label",
        (say) =>
          `The standard is built from the records labelled "${label}", and the labels are ${listed(unique(all.map(labelOf)))}. Use that label, or ${say.either({ program: "give build another", flow: "change the reference node's Label setting" })}.`,
      );
    if (label) notes.push(`built from the records labelled "${label}"`);
    if (kept.length < LEAST_RECORDS)
      throw new PulseError(
        "too few records",
        `A standard needs at least ${LEAST_RECORDS} records with good beats, and there are ${kept.length}${notes.map((note) => ` (${note})`).join("")}. The stored one is unchanged.`,
      );
    if (this.hadBeatless) notes.push("records without a whole good beat were left out");
    if (kept.some(({ steps }) => stepDifference(kept[0].steps, steps)))
      notes.push("the records were not all processed alike");
    return {
      format: "pulse-reference",
      formatVersion: FORMAT_VERSION,
      records: kept.length,
      shapes: Object.fromEntries(
        pooledByName(kept.map(({ shapes }) => shapes)).map(([channel, shapes]) => [
          channel,
          pooledShape(shapes),
        ]),
      ),
      features: Object.fromEntries(
        pooledByName(kept.map(({ features }) => features)).map(([name, values]) => [
          name,
          { mean: mean(values), sd: sd(values), count: values.length },
        ]),
      ),
      steps: processingSteps(kept[0].steps),
      notes,
      simulated: isSimulatedMeta(kept[0].meta),
    };
  }
}
