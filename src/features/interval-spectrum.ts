import { mean, sum } from "../core/maths/descriptive";
import { groupBy, range } from "../core/objects";

/** A value that each beat has, such as its interval, at the beat's time in seconds. */
export interface TimedValue {
  time: number;
  value: number;
}

/** The power density of one piece of a series, and how many seconds of intervals it rests on. */
export interface PieceSpectrum {
  density: Float64Array;
  seconds: number;
}

export interface Band {
  fromHz: number;
  toHz: number;
  leastSeconds: number;
}

export const BANDS = {
  vlf: { fromHz: 0, toHz: 0.04, leastSeconds: 240 },
  lf: { fromHz: 0.04, toHz: 0.15, leastSeconds: 120 },
  hf: { fromHz: 0.15, toHz: 0.4, leastSeconds: 60 },
  total: { fromHz: 0, toHz: 0.4, leastSeconds: 240 },
} satisfies Record<string, Band>;

/** Fine enough for the longest piece. Bin k is centred on (k + 0.5) steps, so the bands' edges fall between bins. */
export const STEP_HZ = 0.002;
const HIGHEST_HZ = 0.5;
const PIECE_SECONDS = 300;
const LEAST_COVER = 0.8;
/** A recording of two minutes has a little less than that between its first and its last beat. */
const NEARLY = 0.95;

/**
 * The one-sided power density, in the values' unit squared per Hz. It is a Hann-windowed periodogram taken at the
 * beats' own times, so nothing is interpolated across a missing one.
 */
export function periodogram(series: readonly TimedValue[], stepHz: number, bins: number): Float64Array {
  const start = series[0].time;
  const span = series.at(-1)!.time - start;
  const window = series.map(({ time }) => Math.sin((Math.PI * (time - start)) / span) ** 2);
  const centre = sum(series.map(({ value }, i) => value * window[i])) / sum(window);
  // From one bin to the next, each beat's term turns by an angle of its own.
  const [x, y, cos, sin] = range(4).map(() => new Float64Array(series.length));
  series.forEach(({ time, value }, i) => {
    const halfTurn = Math.PI * stepHz * (time - start);
    const [halfCos, halfSin] = [Math.cos(halfTurn), Math.sin(halfTurn)];
    x[i] = window[i] * (value - centre) * halfCos;
    y[i] = window[i] * (value - centre) * halfSin;
    cos[i] = halfCos * halfCos - halfSin * halfSin;
    sin[i] = 2 * halfCos * halfSin;
  });
  const scale = (2 * (span / series.length)) / sum(window.map((weight) => weight * weight));
  const density = new Float64Array(bins);
  for (let bin = 0; bin < bins; bin++) {
    let real = 0;
    let imaginary = 0;
    for (let i = 0; i < x.length; i++) {
      const oldX = x[i];
      const oldY = y[i];
      real += oldX;
      imaginary += oldY;
      x[i] = oldX * cos[i] - oldY * sin[i];
      y[i] = oldX * sin[i] + oldY * cos[i];
    }
    density[bin] = scale * (real * real + imaginary * imaginary);
  }
  return density;
}

/** Cuts a series into equal pieces of about `seconds`. */
export function piecesOf<Item extends { time: number }>(series: readonly Item[], seconds: number): Item[][] {
  if (series.length === 0) return [];
  const start = series[0].time;
  const span = series.at(-1)!.time - start + 1e-6;
  const count = Math.max(1, Math.round(span / seconds));
  return [...groupBy(series, ({ time }) => Math.floor(((time - start) / span) * count)).values()];
}

/** The spectrum, in ms²/Hz, of each piece of about five minutes that has few holes. The intervals are in ms. */
export const intervalSpectra = (intervals: readonly TimedValue[]): PieceSpectrum[] =>
  piecesOf(intervals, PIECE_SECONDS).flatMap((piece) => {
    const seconds = sum(piece.map(({ value }) => value)) / 1000;
    const isUsable =
      seconds >= NEARLY * BANDS.hf.leastSeconds &&
      seconds >= LEAST_COVER * (piece.at(-1)!.time - piece[0].time);
    return isUsable
      ? { density: periodogram(piece, STEP_HZ, Math.round(HIGHEST_HZ / STEP_HZ)), seconds }
      : [];
  });

/** The intervals' variance in a band, in ms², averaged over the pieces. NaN if none is long enough for the band. */
export const bandPower = (spectra: readonly PieceSpectrum[], { fromHz, toHz, leastSeconds }: Band): number =>
  mean(
    spectra
      .filter(({ seconds }) => seconds >= NEARLY * leastSeconds)
      .map(
        ({ density }) =>
          STEP_HZ * sum(density.subarray(Math.round(fromHz / STEP_HZ), Math.round(toHz / STEP_HZ))),
      ),
  );

export const meanDensity = (spectra: readonly PieceSpectrum[]): number[] =>
  range(spectra[0]?.density.length ?? 0).map((bin) => mean(spectra.map(({ density }) => density[bin])));
