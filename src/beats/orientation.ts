import { median } from "../core/maths/descriptive";
import { meanSlope, RISE_SECONDS, type Wave } from "./wave";

export interface Orientation {
  /** -1 for a signal that is upside down. */
  sign: 1 | -1;
  /** Whether the signal is the pulse's derivative, as a piezo sensor gives. */
  isDerivative: boolean;
  /** True when the sign was left to the detector, and the signal hardly shows it. */
  isDoubtful?: boolean;
}

export interface OrientationOptions {
  /** Which way up the signal is. "upright" rises in systole. */
  polarity?: "auto" | "upright" | "inverted";
  /** Whether the signal is the pulse or its derivative, as a piezo sensor gives. */
  shape?: "auto" | "pulse" | "derivative";
}

/** Four ways in which a pulse differs from its mirror image. Each changes its sign with the signal's. */
export interface Asymmetry {
  /** The log of the steepest rise over the steepest fall. In a derivative the two are about equal. */
  steepness: number;
  /** The skewness of the mean slope. A pulse rises faster than it falls, and this shows it even through noise. */
  slopeSkewness: number;
  /** The skewness of the level. A derivative's top is very short, but a pulse's may be broader than its foot. */
  skewness: number;
  /** The sharpest bend comes soon after an upward one: the b wave after the a wave. It holds in a derivative too. */
  bendOrder: number;
}

/** Long enough for two slow beats. Each asymmetry is a median over such segments, which ignores jolts. */
const SEGMENT_SECONDS = 4;
const MOST_SEGMENTS = 100;
/** Slower changes than this are the baseline's. */
const BASELINE_SECONDS = 1;
/** About the time from the a wave to the b wave. */
const A_TO_B_SECONDS = 0.1;
/** Against the level's skewness. The slope's counts for least, since in a derivative it has the other sign. */
const SLOPE_WEIGHT = 0.5;
const BEND_WEIGHT = 1.5;
/** A signal with less evidence than this is left as it is, and one with less than the second is called doubtful. */
const LEAST_TO_INVERT = 0.05;
const LEAST_FOR_SURE = 0.4;
/** A derivative's level is at least this skewed, and it falls about as steeply as it rises, or more so. */
const DERIVATIVE_SKEWNESS = 0.8;
const DERIVATIVE_STEEPNESS = 0.1;

/** The mean of x(t)² · x(t − lag), for x in standard units. Without a lag, that is the skewness. */
export function skewness(x: Float64Array, lag = 0): number {
  let centre = 0;
  for (let i = 0; i < x.length; i++) centre += x[i];
  centre /= x.length;
  let squares = 0;
  let cubes = 0;
  for (let i = 0; i < x.length; i++) {
    const square = (x[i] - centre) * (x[i] - centre);
    squares += square;
    if (i >= lag) cubes += square * (x[i - lag] - centre);
  }
  return cubes / x.length / (squares / x.length) ** 1.5;
}

/** `x` less its mean over `reach` points to either side. */
function withoutBaseline(
  x: Float64Array,
  reach: number,
  result: Float64Array = new Float64Array(x.length),
): Float64Array {
  for (let i = 0, from = 0, to = 0, total = 0; i < x.length; i++) {
    for (; to < Math.min(x.length, i + reach + 1); to++) total += x[to] - x[0];
    for (; from < i - reach; from++) total -= x[from] - x[0];
    result[i] = x[i] - x[0] - total / (to - from);
  }
  return result;
}

/** `scratch` is as long as the segment. Each measure uses it in turn, since fresh arrays cost more than the sums. */
function segmentAsymmetry(segment: Wave, scratch: Float64Array): Asymmetry {
  const { rate, level, slope } = segment;
  const drift = (level[level.length - 1] - level[0]) / level.length;
  const curvature = scratch;
  curvature[0] = 0;
  let rise = 0;
  let fall = 0;
  for (let i = 1; i < slope.length; i++) {
    curvature[i] = slope[i] - slope[i - 1];
    rise = Math.max(rise, slope[i] - drift);
    fall = Math.max(fall, drift - slope[i]);
  }
  const bendOrder = skewness(curvature, Math.round(A_TO_B_SECONDS * rate));
  return {
    steepness: Math.log(rise / fall),
    slopeSkewness: skewness(meanSlope(segment, RISE_SECONDS, scratch)),
    skewness: skewness(withoutBaseline(level, Math.round(BASELINE_SECONDS * rate), scratch)),
    bendOrder,
  };
}

/** All zero for a flat signal. */
export function asymmetryOf({ rate, level, slope }: Wave): Asymmetry {
  const length = Math.min(level.length, Math.round(SEGMENT_SECONDS * rate));
  const hop = Math.max(1, length / 2, level.length / MOST_SEGMENTS);
  const scratch = new Float64Array(length);
  const segments: Asymmetry[] = [];
  for (let at = 0; at + length <= level.length; at += hop) {
    const [from, to] = [Math.floor(at), Math.floor(at) + length];
    segments.push(
      segmentAsymmetry({ rate, level: level.subarray(from, to), slope: slope.subarray(from, to) }, scratch),
    );
  }
  const usual = (kind: keyof Asymmetry): number =>
    median(segments.map((segment) => segment[kind]).filter(Number.isFinite)) || 0;
  return {
    steepness: usual("steepness"),
    slopeSkewness: usual("slopeSkewness"),
    skewness: usual("skewness"),
    bendOrder: usual("bendOrder"),
  };
}

export function orientationOf(
  { steepness, slopeSkewness, skewness: skew, bendOrder }: Asymmetry,
  { polarity = "auto", shape = "auto" }: OrientationOptions,
): Orientation {
  // The level's skewness is cubed so that only a derivative's counts for much: a broad top gives a slight one the wrong way.
  const evidence = SLOPE_WEIGHT * slopeSkewness + skew ** 3 + BEND_WEIGHT * bendOrder;
  const isInverted = polarity === "auto" ? evidence < -LEAST_TO_INVERT : polarity === "inverted";
  const sign = isInverted ? -1 : 1;
  const looksDerivative = sign * skew > DERIVATIVE_SKEWNESS && sign * steepness < DERIVATIVE_STEEPNESS;
  return {
    sign,
    isDerivative: shape === "auto" ? looksDerivative : shape === "derivative",
    ...(polarity === "auto" && Math.abs(evidence) < LEAST_FOR_SURE && { isDoubtful: true }),
  };
}

/** The pulse whose derivative a wave is. */
export function integrated(wave: Wave): Wave {
  const slope = withoutBaseline(wave.level, Math.round(BASELINE_SECONDS * wave.rate));
  const level = new Float64Array(slope.length);
  for (let i = 1; i < level.length; i++) level[i] = level[i - 1] + (slope[i - 1] + slope[i]) / 2;
  return { rate: wave.rate, level, slope };
}
