import { mean, median, robustSd, sd } from "../core/maths/descriptive";

/** "robust" drops values over 3.5 robust SDs from the median; "sd", Kadarmandalgi's rule, those over one SD from the mean. */
export type OutlierRule = "robust" | "sd" | "none";

const LEAST_FOR_ROBUST = 8;

/** It moves those that it keeps to the front of `values`. */
export function withoutOutliers(values: Float64Array, rule: OutlierRule): Float64Array {
  if (rule === "none" || values.length < (rule === "sd" ? 3 : LEAST_FOR_ROBUST)) return values;
  const centre = rule === "sd" ? mean(values) : median(values);
  const reach = rule === "sd" ? sd(values) : 3.5 * robustSd(values, centre);
  if (!(reach > 1e-9 * Math.abs(centre))) return values;
  let kept = 0;
  for (let i = 0; i < values.length; i++)
    if (Math.abs(values[i] - centre) <= reach) values[kept++] = values[i];
  return values.subarray(0, kept);
}
