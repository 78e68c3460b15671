import { mean, sum } from "../core/maths/descriptive";
import { groupBy } from "../core/objects";

export interface TimedInterval {
  time: number;
  ms: number;
}

const PIECE_SECONDS = 300;
const LEAST_COVER = 0.8;

/** A Hann-windowed periodogram taken at the beats' own times, so nothing is interpolated across a missing one. */
function powerOfPiece(piece: readonly TimedInterval[], fromHz: number, toHz: number): number {
  const start = piece[0].time,
    span = piece.at(-1)!.time - start;
  const window = piece.map(({ time }) => Math.sin((Math.PI * (time - start)) / span) ** 2);
  const centre = sum(piece.map(({ ms }, i) => ms * window[i])) / sum(window);
  const steps = Math.ceil(span * (toHz - fromHz));
  let total = 0;
  for (let step = 0.5; step < steps; step++) {
    const omega = 2 * Math.PI * (fromHz + (step * (toHz - fromHz)) / steps);
    let real = 0,
      imaginary = 0;
    for (let i = 0; i < piece.length; i++) {
      const value = window[i] * (piece[i].ms - centre),
        angle = omega * (piece[i].time - start);
      real += value * Math.cos(angle);
      imaginary += value * Math.sin(angle);
    }
    total += real * real + imaginary * imaginary;
  }
  return (
    (2 * total * ((toHz - fromHz) / steps) * (span / piece.length)) /
    sum(window.map((weight) => weight * weight))
  );
}

/** The intervals' variance in a band, in ms², averaged over pieces of about five minutes. NaN if none lasts `leastSeconds`. */
export function intervalPower(
  intervals: readonly TimedInterval[],
  { fromHz, toHz, leastSeconds }: { fromHz: number; toHz: number; leastSeconds: number },
): number {
  if (intervals.length === 0) return NaN;
  const start = intervals[0].time,
    span = intervals.at(-1)!.time - start + 1e-6;
  const pieces = groupBy(intervals, ({ time }) =>
    Math.floor(((time - start) / span) * Math.max(1, Math.round(span / PIECE_SECONDS))),
  );
  const usable = [...pieces.values()].filter((piece) => {
    const covered = sum(piece.map(({ ms }) => ms)) / 1000;
    return covered >= 0.95 * leastSeconds && covered >= LEAST_COVER * (piece.at(-1)!.time - piece[0].time);
  });
  return mean(usable.map((piece) => powerOfPiece(piece, fromHz, toHz)));
}
