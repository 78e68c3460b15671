import { elgendiPeaks } from "./elgendi";
import { footBefore, type Mark, markBeats, steepestBefore } from "./marks";
import { meanSdExtremes } from "./mean-sd";
import { integrated } from "./orientation";
import { chooseBeats } from "./rhythm";
import type { Trace } from "./trace";
import { findUpstrokes } from "./upstrokes";

/** An upright channel. */
export interface MethodInput {
  samples: Float64Array;
  rate: number;
  trace: Trace;
  isDerivative: boolean;
  spacing: number;
}

function marksAtPeaks({ rate, trace }: MethodInput, peaks: number[]): Mark[] {
  return peaks.map((index) => {
    const peak = Math.min(trace.level.length - 1, (index * trace.rate) / rate);
    const steepest = steepestBefore(trace, peak);
    return { onset: footBefore(trace, steepest), steepest, peak };
  });
}

export const METHODS = {
  upstroke({ trace, isDerivative }: MethodInput): Mark[] {
    const points = chooseBeats(
      findUpstrokes(isDerivative ? integrated(trace) : trace),
      trace.level.length / trace.rate,
    ).map(({ index }) => index);
    // The pulse's steepest point is its derivative's peak.
    return markBeats(trace, isDerivative ? points.map((peak) => steepestBefore(trace, peak, 0.12)) : points);
  },
  kadarmandalgi(input: MethodInput): Mark[] {
    const troughs = meanSdExtremes(input.samples, input.spacing, -1).map(
      (index) => (index * input.trace.rate) / input.rate,
    );
    let next = 0;
    return marksAtPeaks(input, meanSdExtremes(input.samples, input.spacing, 1)).map((mark) => {
      let { onset } = mark;
      for (; troughs[next] < mark.peak; next++) onset = troughs[next];
      return { ...mark, onset };
    });
  },
  elgendi: (input: MethodInput): Mark[] => marksAtPeaks(input, elgendiPeaks(input.samples, input.rate)),
};
