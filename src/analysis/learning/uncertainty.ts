import { quantile } from "../../core/maths/descriptive";
import { mapValues, unique } from "../../core/objects";
import type { Random } from "../../core/random";
import type { Examples } from "./examples";
import { rowsBySubject } from "./folds";
import { type Outcome, scorer, type Scores } from "./metrics";

export type Interval = [low: number, high: number];

const RESAMPLES = 500;
const Z = 1.959964;

function wilsonInterval(share: number, count: number): Interval {
  const centre = share + (Z * Z) / (2 * count);
  const reach = Z * Math.sqrt((share * (1 - share)) / count + (Z * Z) / (4 * count * count));
  return [
    Math.max(0, (centre - reach) / (1 + (Z * Z) / count)),
    Math.min(1, (centre + reach) / (1 + (Z * Z) / count)),
  ];
}

/**
 * 95% intervals, by resampling whole subjects. Resampling a perfect score only repeats it, so an interval
 * that reaches 0 or 1 is widened to Wilson's for the number of subjects.
 */
export function confidenceIntervals(
  outcomes: readonly Outcome[],
  classCount: number,
  positive: number,
  random: Random,
): Record<keyof Scores, Interval | null> {
  const subjects = unique(outcomes.map(({ subject }) => subject));
  const score = scorer(outcomes, classCount, positive);
  const draws = Array.from({ length: RESAMPLES }, () => {
    const times: number[] = [];
    for (let draw = 0; draw < subjects.length; draw++) {
      const subject = subjects[random.below(subjects.length)];
      times[subject] = (times[subject] ?? 0) + 1;
    }
    return score((subject) => times[subject] ?? 0);
  });
  const countOf = (fits: (truth: number) => boolean): number =>
    new Set(outcomes.filter(({ truth }) => fits(truth)).map(({ subject }) => subject)).size;
  const behind: Record<string, number> =
    classCount === 2
      ? {
          sensitivity: countOf((truth) => truth === positive),
          specificity: countOf((truth) => truth !== positive),
        }
      : {};
  return mapValues({ ...score() }, (value, name): Interval | null => {
    const values = draws.map((draw) => draw[name as keyof Scores]).filter(Number.isFinite);
    if (!Number.isFinite(value) || values.length === 0) return null;
    const [low, high] = [quantile(values, 0.025), quantile(values, 0.975)];
    const wilson = wilsonInterval(value, behind[name] ?? subjects.length);
    return low > 1e-9 && high < 1 - 1e-9
      ? [low, high]
      : [Math.min(low, wilson[0]), Math.max(high, wilson[1])];
  }) as Record<keyof Scores, Interval | null>;
}

/** Labels shuffled between subjects, or within each subject where subjects have several classes. */
export function shuffleLabels(examples: Examples, random: Random): Examples {
  const subjects = rowsBySubject(examples);
  const labels = subjects.map((rows) => rows.map((row) => examples.y[row]));
  const shuffled = labels.every((own) => new Set(own).size === 1)
    ? random.shuffled(labels)
    : labels.map(random.shuffled);
  const y = [...examples.y];
  subjects.forEach((rows, subject) =>
    rows.forEach((row, take) => (y[row] = shuffled[subject][take] ?? shuffled[subject][0])),
  );
  return { ...examples, y };
}
