import { PulseError } from "../errors";
import { measureContour, outlineSpread, SHAPE_POINTS } from "../features/contour";
import { isNumber } from "../objects";
import { processingSteps, stepDifference } from "../signal/compare-steps";
import type { Shape, Signal, Step } from "../signal/types";
import { mean, sd, sum } from "../stats/descriptive";
import {
  arrayOf,
  BOOLEAN,
  mapOf,
  NUMBER,
  OBJECT,
  objectSchema,
  storedReader,
  storedSchema,
  TEXT,
} from "../storage/schema";
import { FORMAT_VERSION } from "../storage/version";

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
}

const LEAST_RECORDS = 3;
const OUTLINE = { ...arrayOf(NUMBER), minItems: SHAPE_POINTS, maxItems: SHAPE_POINTS };

export const readStandard = storedReader<Standard>(
  storedSchema("pulse-reference", {
    records: NUMBER,
    shapes: mapOf(objectSchema({ mean: OUTLINE, sd: OUTLINE, seconds: NUMBER, beats: NUMBER })),
    features: mapOf(objectSchema({ mean: NUMBER, sd: NUMBER, count: NUMBER })),
    steps: arrayOf(OBJECT),
    notes: arrayOf(TEXT),
    simulated: BOOLEAN,
  }),
);

export const shapesOf = (record: Signal): Record<string, Shape> =>
  record.shapes ?? measureContour(record).shapes!;

function append<Value>(lists: Map<string, Value[]>, key: string, value: Value): void {
  if (!lists.get(key)?.push(value)) lists.set(key, [value]);
}

/** Collects records. Their beats are aligned on the onset before they are averaged. */
export class StandardBuilder {
  records = 0;
  private readonly shapes = new Map<string, Shape[]>();
  private readonly features = new Map<string, number[]>();
  private readonly notes = new Set<string>();
  private steps?: Step[];
  private simulated = false;

  add(record: Signal): void {
    const shapes = Object.entries(shapesOf(record));
    if (shapes.length === 0) return void this.notes.add("records without a whole good beat were left out");
    for (const [channel, shape] of shapes) append(this.shapes, channel, shape);
    for (const [name, value] of Object.entries(record.features))
      if (isNumber(value)) append(this.features, name, value);
    this.steps ??= processingSteps(record.steps);
    if (stepDifference(this.steps, record.steps)) this.notes.add("the records were not all processed alike");
    this.simulated ||= record.meta.simulated === true;
    this.records++;
  }

  build(): Standard {
    if (this.records < LEAST_RECORDS)
      throw new PulseError(
        "too few records",
        `A standard needs at least ${LEAST_RECORDS} records with good beats, and there are ${this.records}. The stored one is unchanged.`,
      );
    const enough = <Value>(lists: Map<string, Value[]>): [string, Value[]][] =>
      [...lists].filter(([, list]) => list.length >= LEAST_RECORDS);
    const pooled = (shapes: Shape[]): Shape => ({
      ...outlineSpread(shapes.map((shape) => shape.mean)),
      seconds: mean(shapes.map(({ seconds }) => seconds)),
      beats: sum(shapes.map(({ beats }) => beats)),
    });
    return {
      format: "pulse-reference",
      formatVersion: FORMAT_VERSION,
      records: this.records,
      shapes: Object.fromEntries(enough(this.shapes).map(([channel, shapes]) => [channel, pooled(shapes)])),
      features: Object.fromEntries(
        enough(this.features).map(([name, values]) => [
          name,
          { mean: mean(values), sd: sd(values), count: values.length },
        ]),
      ),
      steps: this.steps!,
      notes: [...this.notes],
      simulated: this.simulated,
    };
  }
}
