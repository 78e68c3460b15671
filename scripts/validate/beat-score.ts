import { maximum } from "../../src/core/maths/descriptive";
import { range } from "../../src/core/objects";

export interface Reference {
  rate: number;
  seconds: number;
  marks: string;
  beats: number[];
  exclude: [number, number][];
}

const TOLERANCE_SECONDS = 0.15,
  EDGE_SECONDS = 1.5;

function f1AtLag(peaks: readonly number[], { beats, seconds, exclude }: Reference, lag: number): number {
  const isScored = (time: number): boolean =>
    time > EDGE_SECONDS &&
    time < seconds - EDGE_SECONDS &&
    exclude.every(([from, to]) => time < from || time >= to);
  const unmatched = new Set(peaks.keys());
  let next = 0,
    matched = 0;
  for (const beat of beats) {
    while (peaks[next] - lag < beat - TOLERANCE_SECONDS) next++;
    if (peaks[next] - lag <= beat + TOLERANCE_SECONDS && unmatched.delete(next++) && isScored(beat))
      matched++;
  }
  const invented = [...unmatched].filter((index) => isScored(peaks[index] - lag)).length;
  return (200 * matched) / (matched + invented + beats.filter(isScored).length);
}

/** F1 in percent. The pulse follows an ECG mark by an unknown time, so the best constant lag is taken. */
export const beatScore = (peaks: readonly number[], reference: Reference): number =>
  maximum(
    (reference.marks === "ecg" ? range(101).map((step) => -0.5 + step / 50) : [0]).map((lag) =>
      f1AtLag(peaks, reference, lag),
    ),
  );
