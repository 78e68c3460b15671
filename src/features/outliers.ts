import { mean, median, robustSd, sd } from "../core/maths/descriptive";

/** "robust" drops values over 3.5 robust SDs from the median; "sd", Kadarmandalgi's rule, those over one SD from the mean. */
export type OutlierRule = "robust" | "sd" | "none";

const LEAST_FOR_ROBUST = 8;

export function withoutOutliers(values: number[], rule: OutlierRule): number[] {
  if (rule === "none" || values.length < (rule === "sd" ? 3 : LEAST_FOR_ROBUST)) return values;
  const [centre, reach] =
    rule === "sd" ? [mean(values), sd(values)] : [median(values), 3.5 * robustSd(values)];
  return reach > 1e-9 * Math.abs(centre)
    ? values.filter((value) => Math.abs(value - centre) <= reach)
    : values;
}
