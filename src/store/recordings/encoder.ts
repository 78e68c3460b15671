import { allSamplesOf, excerptOf } from "../../core/signal/deferred";
import { gapMask, hasWave, overlaps, secondsOf } from "../../core/signal/signal";
import type { Beat, Signal } from "../../core/signal/types";
import type { Patch } from "../base/new-file";

/** Samples to write, with a 1 in `inGap` for each that was bridged. */
export interface Samples {
  channels: number[][];
  inGap: Uint8Array;
  /** In place of samples: beats, by their time from the piece's start, and how long the piece lasts. `inGap` is then of the time before each. */
  beats?: { times: number[]; seconds: number };
}

/** Turns a stream into the bytes of one file. What it has given so far is always a file that opens. */
export interface Encoder {
  /** Undefined when this file cannot hold the samples, and a new one is needed. */
  encode(samples: Samples): Buffer | undefined;
  /** The last bytes, and any to write over earlier ones. */
  finish(): { tail: Buffer; patch?: Patch };
  /** Brings the header up to date with what has been given so far. */
  patch?(): Patch | undefined;
}

/** This many samples are quick to encode. */
export const PIECE = 8192;

/** How many samples a signal lasts, whether or not it has a wave. */
export const durationOf = (signal: Signal): number => Math.round(secondsOf(signal) * signal.rate);

function beatsBetween(signal: Signal, from: number, to: number): Samples {
  const { start, rate, gaps } = signal;
  const all = Object.values(signal.beats!)[0];
  const isInside = ({ peak }: Beat): boolean => {
    const position = Math.round((peak - start) * rate);
    return position <= to && (position > from || from === 0);
  };
  const times = all.filter(isInside).map(({ peak }) => peak);
  const end = to === durationOf(signal) ? secondsOf(signal) : to / rate;
  return {
    channels: [],
    inGap: Uint8Array.from(times, (time) => Number(overlaps(gaps, time - 1 / rate, time))),
    beats: { times: times.map((time) => time - start - from / rate), seconds: end - from / rate },
  };
}

/** Gives the function that cuts a signal's pieces, by the numbers of their samples. */
export function cutterOf(signal: Signal): (from: number, to: number) => Samples {
  if (!hasWave(signal)) return (from, to) => beatsBetween(signal, from, to);
  const inGap = gapMask(signal);
  return (from, to) => ({
    channels: allSamplesOf(signal).map((samples) => excerptOf(samples, from, to)),
    inGap: inGap.subarray(from, to),
  });
}

/** The first `length` samples of a signal, in pieces. */
export function* inPieces(signal: Signal, length: number = Infinity): Generator<Samples> {
  const [cut, end] = [cutterOf(signal), Math.min(length, durationOf(signal))];
  const size = hasWave(signal) ? PIECE : end;
  for (let from = 0; from < end; from += size) yield cut(from, Math.min(end, from + size));
}
