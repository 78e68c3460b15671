import { extremeIndices } from "../../core/signal/thin";
import type { Point } from "./chart";

/** At most about `most` points as [from + index × step, value], with every peak kept. */
export const thinned = (samples: ArrayLike<number>, most: number, from: number, step: number): Point[] =>
  extremeIndices(samples, { most, offset: Math.round(from / step) }).map((index) => [
    from + index * step,
    samples[index],
  ]);
