import { PulseError } from "../core/errors";
import { giveWay, mapInSlices } from "../core/give-way";
import { LIMITS } from "../core/limits";
import { unique } from "../core/objects";
import { toArray } from "../core/signal/arrays";
import { bridgeMissing } from "../core/signal/bridge";
import { Deferred, deferredIfLong, fromDeferredEntries } from "../core/signal/deferred";
import { checkRecordSize } from "../core/signal/read-signal";
import { rolesPart } from "../core/signal/roles";
import { clipSpans, makeSignal, mergeSpans } from "../core/signal/signal";
import type { Signal } from "../core/signal/types";
import { type Piece, Windower } from "../core/signal/windower";
import { counted } from "../core/text";
import { fileBytes } from "./bytes";
import { BeatWindower, signalOfBeats } from "./intervals/beat-signal";
import { openRecording } from "./open-recording";
import type { ListedBeat, ReadOptions, Recording } from "./recording";

function toRecord(
  { rate, names, roles, notes, meta, steps, gaps: stated = [] }: Recording,
  { start, channels, gaps }: Omit<Piece, "channels"> & { channels: (number[] | Deferred)[] },
): Signal {
  const { length } = channels[0] instanceof Deferred ? channels[0].samples : channels[0];
  return makeSignal({
    kind: "record",
    rate,
    start,
    channels: fromDeferredEntries<number[]>(names.map((name, index) => [name, channels[index]])),
    ...rolesPart(roles),
    gaps: mergeSpans([...gaps, ...clipSpans(stated, start, start + length / rate)]),
    notes: gaps.length
      ? [...unique(notes), `missing samples were bridged in ${counted(gaps.length, "gap")}`]
      : unique(notes),
    meta: { ...meta },
    steps: [...(steps ?? [])],
  });
}

const listRecord = (
  { names, notes, meta }: Recording,
  beats: ListedBeat[],
  start: number = beats[0].time,
): Signal =>
  signalOfBeats(beats, names[0], { kind: "record", start, notes: unique(notes), meta: { ...meta } });

function* listWindows(recording: Recording, windower: BeatWindower): Generator<Signal> {
  for (const window of [...recording.beats!.map((beat) => windower.add(beat)), windower.flush()])
    if (window) yield listRecord(recording, window);
}

function hasInfinity(samples: Float64Array): boolean {
  for (let i = 0; i < samples.length; i++) if (Math.abs(samples[i]) === Infinity) return true;
  return false;
}

const noSamples = (): PulseError => new PulseError("no samples", "The file holds no samples.");

export async function wholeRecord(recording: Recording, signal?: AbortSignal): Promise<Signal> {
  const { names, rate, start = 0, length: expected = 0 } = recording;
  if (recording.beats?.length) return listRecord(recording, recording.beats, start);
  // The estimate may be rough, so only a clear excess is refused unread.
  if (expected * names.length > 1.25 * LIMITS.recordValues) checkRecordSize(expected * names.length);
  const chunks: Float64Array[][] = [];
  let length = 0;
  for await (const chunk of recording.chunks) {
    signal?.throwIfAborted();
    checkRecordSize((length += chunk[0].length) * names.length);
    chunks.push(chunk);
  }
  if (length === 0) throw noSamples();
  const channels = names.map(() => new Float64Array(length));
  let areFinite = true;
  for (let at = 0, chunk; (chunk = chunks.shift()); at += chunk[0].length) {
    chunk.forEach((samples, index) => channels[index].set(samples, at));
    areFinite &&= !chunk.some(hasInfinity);
    await giveWay();
  }
  const gaps = bridgeMissing(channels, rate, start);
  return toRecord(recording, {
    start,
    gaps,
    channels: await mapInSlices(channels, areFinite ? deferredIfLong : toArray),
  });
}

/** A file of any length as windows, in constant memory. */
export async function* windowRecords(
  recording: Recording,
  seconds: number,
  everySeconds: number,
): AsyncGenerator<Signal> {
  if (recording.beats?.length) return yield* listWindows(recording, new BeatWindower(seconds, everySeconds));
  const windower = new Windower({
    rate: recording.rate,
    channels: recording.names.length,
    start: recording.start,
    seconds,
    everySeconds,
  });
  let length = 0;
  for await (const chunk of recording.chunks) {
    length += chunk[0].length;
    for (const piece of windower.add(chunk)) yield toRecord(recording, piece);
  }
  if (length === 0) throw noSamples();
  const last = windower.flush();
  if (last) yield toRecord(recording, last);
}

/**
 * A file in any known format, as one record. Its notes say how the file was understood.
 * @example await readRecordFile("take1.csv", { rate: 250, channels: ["ir"] })
 */
export const readRecordFile = async (path: string, options?: ReadOptions): Promise<Signal> =>
  wholeRecord(await openRecording(await fileBytes(path), options));
