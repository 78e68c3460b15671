import { maximum, minimum } from "../../core/maths/descriptive";

const LEAST_MARKERS = 3;

/** A fixed value that stands alone again and again, further from the other samples than their whole range. */
export function markerCode(values: readonly number[]): number | undefined {
  return [maximum(values), minimum(values)].find((code) => {
    const samples = values.filter((value) => value !== code);
    const [low, high] = [minimum(samples), maximum(samples)];
    return (
      values.length - samples.length >= LEAST_MARKERS &&
      high > low &&
      Math.max(code - high, low - code) > high - low &&
      values.every((value, at) => value !== code || (values[at + 1] !== code && values[at + 2] !== code))
    );
  });
}
