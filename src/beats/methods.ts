import { elgendiPeaks } from "./elgendi";
import { type Mark, markAtPeak, markBeats } from "./marks";
import { meanSdExtremes } from "./mean-sd";
import { chooseBeats } from "./rhythm";
import { findUpstrokes } from "./upstrokes";
import type { Wave } from "./wave";

/** An upright channel. */
export interface MethodInput {
  /** Made on demand, since the stock method does not need them. */
  samples(): Float64Array;
  rate: number;
  wave: Wave;
  /** The wave itself, or its integral where it is a derivative; and the mean slope of that. */
  pulse: Wave;
  slope: Float64Array;
  spacing: number;
}

const positionsOf = ({ rate, wave }: MethodInput, indices: number[]): number[] =>
  indices.map((index) => Math.min(wave.level.length - 1, (index * wave.rate) / rate));

export const METHODS = {
  upstroke({ wave, pulse, slope }: MethodInput): Mark[] {
    const beats = chooseBeats(findUpstrokes(pulse, slope), wave.level.length / wave.rate);
    return markBeats(
      wave,
      beats.map(({ time }) => time * wave.rate),
      pulse !== wave,
    );
  },
  kadarmandalgi(input: MethodInput): Mark[] {
    const samples = input.samples();
    const troughs = positionsOf(input, meanSdExtremes(samples, input.spacing, -1));
    let next = 0;
    return positionsOf(input, meanSdExtremes(samples, input.spacing, 1)).map((peak) => {
      const mark = markAtPeak(input.wave, peak);
      for (; troughs[next] < peak; next++) mark.onset = troughs[next];
      return mark;
    });
  },
  elgendi: (input: MethodInput): Mark[] =>
    positionsOf(input, elgendiPeaks(input.samples(), input.rate)).map((peak) => markAtPeak(input.wave, peak)),
};
