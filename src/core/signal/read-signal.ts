import { listed, PulseError } from "../errors";
import { HEAP_ADVICE, LIMITS } from "../limits";
import { isNumber, isObject, own, textOf } from "../objects";
import { firstNonFinite } from "./arrays";
import { allSamplesOf, Deferred, deferredEntries, fromDeferredEntries } from "./deferred";
import { readEdits, withExclusions } from "./edits";
import { pulseNames, ROLES } from "./roles";
import { hasWave, makeSignal, mergeSpans } from "./signal";
import type { EventMark, Role, Signal } from "./types";

export const isSignal = (payload: unknown): payload is Signal =>
  isObject(payload) && (payload.kind === "record" || payload.kind === "block");

export function describePayload(payload: unknown): string {
  if (isObject(payload))
    return typeof payload.kind === "string"
      ? `of kind "${payload.kind.slice(0, 20)}"`
      : "an object without a kind";
  if (payload === undefined || payload === null) return "empty";
  return Array.isArray(payload) ? "an array" : ArrayBuffer.isView(payload) ? "bytes" : `a ${typeof payload}`;
}

/** Far below any sensor's. Nearer to 0, a record's length in seconds can be more than a number holds. */
const LOWEST_RATE = 1e-6;

export function checkRate(rate: unknown, where: string): number {
  if (isNumber(rate) && rate >= LOWEST_RATE && rate <= LIMITS.rate) return rate;
  const lowest = isNumber(rate) && rate > 0 && rate < LOWEST_RATE ? LOWEST_RATE : 0;
  throw new PulseError(
    "bad sample rate",
    `${where} must be a number of samples a second, above ${lowest} and up to ${LIMITS.rate}, not ${JSON.stringify(rate)}.`,
  );
}

export function checkChannelCount(count: number): void {
  if (count > LIMITS.channels)
    throw new PulseError(
      "too many channels",
      (say) =>
        `There are ${count} channels, and the limit is ${LIMITS.channels}. Pick some with ${say.option("channels")}.`,
    );
}

export function checkRecordSize(values: number): void {
  if (values > LIMITS.recordValues)
    throw new PulseError(
      "record too large",
      (say) =>
        `The record would hold about ${Math.round(values)} samples, and the limit is ${LIMITS.recordValues}. ${say.either({ program: "Pick", flow: 'Read it in windows (the source\'s "Send files" setting), or pick' })} fewer channels. ${HEAP_ADVICE}`,
    );
}

function readChannel(given: unknown, name: string): number[] {
  const samples = ArrayBuffer.isView(given) ? Array.from(given as Float64Array) : given;
  if (!Array.isArray(samples))
    throw new PulseError("bad channel", `Channel "${name}" must be an array of numbers.`);
  const bad = firstNonFinite(samples);
  if (bad >= 0)
    throw new PulseError(
      "bad sample",
      `Sample ${bad} of channel "${name}" is ${textOf(samples[bad]).slice(0, 20)} (${typeof samples[bad]}), not a finite number. Bridge missing samples and list them in "gaps", as pulse-source does.`,
    );
  return samples;
}

const listOf = (value: unknown, fits: (item: unknown) => boolean): boolean =>
  Array.isArray(value) && value.every(fits);

export const isMarkList = (marks: unknown): marks is EventMark[] =>
  listOf(marks, (mark) => isObject(mark) && isNumber(mark.time) && typeof mark.text === "string");

const OPTIONAL_PARTS: Record<string, [fits: (value: unknown) => boolean, expected: string]> = {
  start: [isNumber, "a number of seconds"],
  gaps: [
    (gaps) => listOf(gaps, (gap) => isObject(gap) && isNumber(gap.from) && isNumber(gap.to)),
    "a list of { from, to }",
  ],
  notes: [(notes) => listOf(notes, (note) => typeof note === "string"), "a list of texts"],
  reasons: [
    (reasons) => isObject(reasons) && Object.values(reasons).every((reason) => typeof reason === "string"),
    "a text for each feature that is null",
  ],
  clipped: [(names) => listOf(names, (name) => typeof name === "string"), "a list of channels' names"],
  steps: [(steps) => listOf(steps, isObject), "a list of objects"],
  marks: [isMarkList, "a list of { time, text }"],
  roles: [
    (roles) => isObject(roles) && Object.values(roles).every((role) => ROLES.includes(role as Role)),
    `an object that gives channels the role "${ROLES.join('" or "')}"`,
  ],
  track: [
    (track) =>
      listOf(
        track,
        (point) => isObject(point) && isNumber(point.time) && (point.bpm === null || isNumber(point.bpm)),
      ),
    "a list of { time, bpm }",
  ],
  meta: [isObject, "an object"],
  features: [isObject, "an object"],
  beats: [
    (beats) =>
      isObject(beats) &&
      Object.values(beats).every((list) => listOf(list, (beat) => isObject(beat) && isNumber(beat.peak))),
    "a list of { onset, peak, good } for each channel",
  ],
};

/** As `readSignal`, but with every sample as it came. It is for the stages that store a signal or pass it on. */
export function readRawSignal(payload: unknown): Signal {
  if (!isSignal(payload))
    throw new PulseError(
      "not a signal",
      (say) =>
        `The payload is ${describePayload(payload)}, not a record or a block. ${say.either({ program: "Use readRecordFile, or give", flow: "Wire this node after pulse-source, or send" })} { kind: "record", rate, channels }.`,
    );
  checkRate(payload.rate, "payload.rate");
  if (!isObject(payload.channels) || Object.keys(payload.channels).length === 0)
    throw new PulseError(
      "no channels",
      "payload.channels must be an object with an array of samples for each channel.",
    );
  checkChannelCount(Object.keys(payload.channels).length);
  const channels = fromDeferredEntries<number[]>(
    deferredEntries(payload.channels).map(([name, given]) => [
      name,
      given instanceof Deferred ? given : readChannel(given, name),
    ]),
  );
  const lengths = allSamplesOf({ channels }).map((samples) => samples.length);
  if (lengths.some((length) => length !== lengths[0]))
    throw new PulseError(
      "unequal channels",
      `The channels must have equal lengths, but have ${lengths.join(", ")} samples.`,
    );
  const names = Object.keys(channels);
  if (!hasWave(payload) && (lengths[0] > 0 || !names.every((name) => own(payload.beats, name))))
    throw new PulseError(
      "bad intervals",
      "A signal of intervals has no samples in its channels, and a list in beats for each of them.",
    );
  if (payload.kind === "record" && lengths[0] === 0 && hasWave(payload))
    throw new PulseError("empty record", "The record has no samples.");
  for (const [part, [fits, expected]] of Object.entries(OPTIONAL_PARTS)) {
    const value = payload[part as keyof Signal];
    if (value !== undefined && !fits(value))
      throw new PulseError(`bad ${part}`, `payload.${part} must be ${expected}.`);
  }
  if (payload.edits !== undefined) readEdits(payload.edits);
  return makeSignal({ ...payload, channels, gaps: mergeSpans(payload.gaps ?? []) });
}

/**
 * Checks a signal of your own, fills in its optional parts, and takes out excluded spans. `rate` is in samples a second.
 * @example readSignal({ kind: "record", rate: 250, channels: { pulse: samples } })
 */
export function readSignal(payload: unknown): Signal {
  const signal = readRawSignal(payload);
  const names = Object.keys(signal.channels);
  if (names.length > 0 && pulseNames(signal).length === 0)
    throw new PulseError(
      "no pulse channel",
      `None of the channels is a pulse: payload.roles gives ${listed(names)} another role.`,
    );
  return withExclusions(signal);
}
