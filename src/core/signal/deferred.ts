// A plain array is made in one step, and for hours of samples that step alone holds a live stream up. So the pack's
// nodes hand such a channel on in a typed array, behind a property that makes the plain one when it is first read.
// To everyone else it is an ordinary property.
import { toArray } from "./arrays";

/** From this length on, making a plain array can take tens of milliseconds. */
export const DEFERRED_LENGTH = 500_000;

/** Finite samples that nothing changes any more. */
export class Deferred {
  constructor(readonly samples: Float64Array) {}
}

const unread = new WeakMap<() => unknown, Deferred>();

function deferredProperty(deferred: Deferred): PropertyDescriptor {
  let value: unknown;
  function get(): unknown {
    const { samples } = unread.get(get) ?? {};
    if (samples) set(toArray(samples));
    return value;
  }
  function set(given: unknown): void {
    unread.delete(get);
    value = given;
  }
  unread.set(get, deferred);
  return { get, set, enumerable: true, configurable: true };
}

/** As `Object.fromEntries`. A `Deferred` value reads as a plain array of its samples. */
export function fromDeferredEntries<Value>(
  entries: readonly (readonly [string, Value | Deferred])[],
): Record<string, Value> {
  const object = Object.fromEntries(entries);
  for (const [key, value] of entries)
    if (value instanceof Deferred) Object.defineProperty(object, key, deferredProperty(value));
  return object as Record<string, Value>;
}

function peek<Value>(object: Record<string, Value>, key: string): Value | Deferred {
  const get = Object.getOwnPropertyDescriptor(object, key)?.get;
  return (get && unread.get(get)) ?? object[key];
}

/** As `Object.entries`, but what nobody has read yet stays `Deferred`. */
export const deferredEntries = <Value>(object: Record<string, Value>): [string, Value | Deferred][] =>
  Object.keys(object).map((key) => [key, peek(object, key)]);

export type ChannelSamples = readonly number[] | Float64Array;

type WithChannels = { channels: Record<string, number[]> };

/** One channel's samples, only to be read. It never has to make a plain array. */
export function samplesOf({ channels }: WithChannels, channel: string): ChannelSamples {
  const samples = peek(channels, channel);
  return samples instanceof Deferred ? samples.samples : samples;
}

export const allSamplesOf = (signal: WithChannels): ChannelSamples[] =>
  Object.keys(signal.channels).map((channel) => samplesOf(signal, channel));

/** The samples from `from` up to `to`, as a plain array. */
export const excerptOf = (samples: ChannelSamples, from: number, to: number): number[] =>
  samples instanceof Float64Array ? toArray(samples.subarray(from, to)) : samples.slice(from, to);
