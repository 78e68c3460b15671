/** On a level or falling baseline, the foot is where the slope reaches this share of its steepest. */
const FOOT_SLOPE = 0.015;
/** A rising baseline is steeper than that. There the foot is where the curvature reaches this share of its greatest. */
const FOOT_CURVATURE = 0.15;
/** A wave that begins with less than this share of the steepest slope begins at its foot. */
const EDGE_SLOPE = 0.25;

/** The position at which the upstroke that is steepest at `steepest` begins. Null if the wave begins on that rise. */
export function footBefore(slope: Float64Array, steepest: number): number | null {
  const leastSlope = FOOT_SLOPE * slope[steepest];
  let greatestCurvature = 0;
  for (let i = steepest; i > 0; i--) {
    const curvature = slope[i] - slope[i - 1];
    if (slope[i - 1] <= leastSlope)
      return slope[i] > leastSlope ? i - (slope[i] - leastSlope) / curvature : i;
    const leastCurvature = FOOT_CURVATURE * greatestCurvature;
    // Half way down the slope, so that a shoulder of the upstroke is not taken for its foot.
    if (curvature < leastCurvature && slope[i] < slope[steepest] / 2) {
      const later = slope[i + 1] - slope[i];
      // Towards a level baseline the slope dies away ever faster; towards a rising one, ever more slowly.
      const isBaseline = curvature / slope[i - 1] < later / slope[i];
      if (isBaseline) return i + 0.5 - Math.max(0, (later - leastCurvature) / (later - curvature));
    }
    greatestCurvature = Math.max(greatestCurvature, curvature);
  }
  return slope[0] < EDGE_SLOPE * slope[steepest] ? 0 : null;
}
