import { listed } from "../errors";
import { finiteOrNull, own } from "../objects";
import { stepDifference } from "../signal/compare-steps";
import { isWithheld } from "../signal/simulated";
import type { Prediction, Signal } from "../signal/types";
import { indexOfMaximum } from "../stats/descriptive";
import { cellNumber } from "./feature-columns";
import type { Model } from "./model";
import { scoreRow } from "./pipeline";

const LEAST_QUALITY = 0.5;
const MOST_FILLED_IN = 0.25;

export const abstention = (reason: string): Prediction => ({ label: null, score: null, reason });

/** A subject's detail, such as age, comes in `meta`; a detail that is text, as "gender=female". */
function featureValue({ features, meta }: Signal, name: string): number {
  const [detail, wanted] = name.split("=");
  const stated = own(meta, detail);
  if (wanted !== undefined && stated !== undefined && stated !== null)
    return Number(String(stated).trim().toLowerCase() === wanted.toLowerCase());
  return finiteOrNull(own(features, name)) ?? cellNumber(own(meta, name)) ?? NaN;
}

export function predict(
  model: Model,
  record: Signal,
  leastQuality = LEAST_QUALITY,
): { prediction: Prediction; notes: string[] } {
  const difference = model.steps.length ? stepDifference(model.steps, record.steps) : undefined;
  const notes = difference
    ? [`classify: this record was processed differently from the training data (${difference})`]
    : [];
  const abstain = (reason: string) => ({
    prediction: { ...abstention(reason), ...(model.simulated && { simulated: true }) },
    notes: [...notes, `classify: no prediction, because ${reason}`],
  });

  for (const channel of Object.keys(record.channels).filter((name) =>
    model.features.some((feature) => feature.startsWith(`${name}_`)),
  )) {
    const quality = own(record.features, `${channel}_quality`);
    if (quality !== undefined && (quality ?? 0) < leastQuality)
      return abstain(
        `the signal of ${channel} is poor (quality ${(quality ?? 0).toFixed(2)}, below ${leastQuality})`,
      );
  }
  const row = model.features.map((name) => featureValue(record, name));
  const missing = model.features.filter((_, index) => Number.isNaN(row[index]));
  if (missing.some((name) => !model.optional.includes(name)) || missing.length > MOST_FILLED_IN * row.length)
    return abstain(`features are missing: ${listed(missing, 5)}`);
  if (missing.length) notes.push(`classify: the training median stood in for ${listed(missing, 5)}`);

  const scores = scoreRow(model.fitted, row);
  if (!scores.every(Number.isFinite))
    return abstain("the features lie too far outside those of the training data");
  if (isWithheld(record, model))
    notes.push(
      "classify: the model was trained on simulated subjects, so its label says nothing about this person",
    );
  const best = indexOfMaximum(scores);
  const byClass = Object.fromEntries(model.classes.map((name, label) => [name, scores[label]]));
  return {
    prediction: {
      label: model.classes[best],
      score: scores[best],
      scores: byClass,
      ...(model.simulated && { simulated: true }),
    },
    notes,
  };
}
