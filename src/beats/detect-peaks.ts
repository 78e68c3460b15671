import { listed, PulseError } from "../errors";
import { Findings } from "../features/feature";
import { mapValues, own } from "../objects";
import { withSamples } from "../signal/arrays";
import { describeEdits, excludedSpans, totalSeconds, withExclusions } from "../signal/edits";
import { secondsOf, withStep } from "../signal/signal";
import type { Beat, Signal } from "../signal/types";
import { type BeatOptions, findBeats } from "./find-beats";
import { LiveBeats } from "./live-beats";
import type { Orientation } from "./orientation";
import { BEAT_FEATURES, type BeatSummary, summariseBeats } from "./summary";
import { undoHighpass } from "./undo-highpass";

interface Found {
  beats: Beat[];
  orientation?: Orientation;
  summary?: BeatSummary;
}

export const STARTING = "waiting for the first beats";
export const SLOWEST_RATE = 8;

function checkFastEnough({ rate }: Signal): void {
  if (rate < SLOWEST_RATE)
    throw new PulseError(
      "rate too low",
      `Beats cannot be found at ${rate} samples a second. Check the sample rate; 20 or more is needed for good results.`,
    );
}

function withBeats(
  signal: Signal,
  found: Record<string, Found>,
  { method = "upstroke", polarity = "auto", shape = "auto", spacing }: BeatOptions,
): Signal {
  const findings = new Findings();
  const channels = mapValues(signal.channels, (samples, name) => {
    const { orientation, summary } = found[name];
    findings.measure(name, BEAT_FEATURES, summary ?? STARTING);
    if (polarity === "auto" && !summary?.bpm) return samples;
    if (orientation?.isDerivative && shape === "auto")
      findings.note(
        name,
        "this looks like the pulse's derivative, as a piezo sensor gives; integrate it before measuring its shape",
      );
    if (orientation?.sign !== -1) return samples;
    findings.note(name, "the signal is upside down, and was inverted");
    return samples.map((value) => 0 - value);
  });
  const step = { node: "peak-detect", method, polarity, ...(method === "kadarmandalgi" && { spacing }) };
  return withStep(signal, step, {
    ...findings.parts(),
    channels,
    beats: mapValues(found, ({ beats }) => beats),
  });
}

function editNotes({ edits, channels }: Signal): string[] {
  const unknown = Object.entries({ ...edits?.remove, ...edits?.add })
    .filter(([name, times]) => times.length && !Object.hasOwn(channels, name))
    .map(([name]) => name);
  return [
    ...(describeEdits(edits) ? [`edited: ${describeEdits(edits)}`] : []),
    ...(unknown.length
      ? [`the beat edits of ${listed(unknown)} were not used: there is no such channel`]
      : []),
  ];
}

/** A record with its beats, rate and quality, and turned upright. It follows the record's `edits`. */
export function detectPeaks(given: Signal, options: BeatOptions = {}): Signal {
  checkFastEnough(given);
  const record = withExclusions(given);
  const { rate, start, gaps, edits } = record;
  const seconds = secondsOf(record) - totalSeconds(excludedSpans(record));
  const found = mapValues(record.channels, (samples, name): Found => {
    const corrections = { remove: own(edits?.remove, name), add: own(edits?.add, name) };
    const { beats, orientation } = withSamples(samples, (x) =>
      findBeats({ samples: x, rate, start, gaps, ...corrections }, options),
    );
    const summary = summariseBeats(beats, gaps, seconds);
    return {
      beats: summary.bpm === null ? beats.map((beat) => ({ ...beat, good: beat.added === true })) : beats,
      orientation,
      summary,
    };
  });
  const result = withBeats(record, found, options);
  return edits ? { ...result, notes: [...new Set([...result.notes, ...editNotes(record)])] } : result;
}

/** For the blocks of one stream in turn, from `first` on. Each beat is given once, with the block that confirms it. */
export function livePeaks(
  first: Signal,
  options: BeatOptions = {},
): (block: Signal, isLast?: boolean) => Signal {
  checkFastEnough(first);
  const detectors = mapValues(
    first.channels,
    () => new LiveBeats(first.rate, first.start, options, undoHighpass(first.steps, first.rate)),
  );
  return (block, isLast = false) =>
    withBeats(
      block,
      mapValues(detectors, (detector, name) => {
        const beats = detector.push(block.channels[name], block.gaps, isLast);
        return { beats, orientation: detector.orientation, summary: detector.summary };
      }),
      options,
    );
}
