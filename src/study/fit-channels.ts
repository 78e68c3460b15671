import { listed } from "../core/errors";
import { pulseNames } from "../core/signal/roles";
import { defaultChannelNames } from "../core/signal/signal";
import type { Signal } from "../core/signal/types";
import { counted, looseName } from "../core/text";
import { wristPointOf } from "../features/wrist-points";
import { remapPulses } from "../process/transforms/channels";

const keyOf = (name: string): string => wristPointOf(name) ?? looseName(name);

/** What each of the `wanted` channels is called among `names`. Channels without names are taken in order. */
function matched(names: readonly string[], wanted: readonly string[]): (string | undefined)[] {
  const areUnnamed =
    names.length === wanted.length && String(names) === String(defaultChannelNames(names.length));
  return wanted.map((name, index) =>
    areUnnamed ? names[index] : names.find((other) => keyOf(other) === keyOf(name)),
  );
}

/** Why a signal with these channels does not suit a study that is built for `wanted`, if it does not. */
export function channelMisfit(names: readonly string[], wanted: readonly string[]): string | undefined {
  if (!matched(names, wanted).includes(undefined)) return undefined;
  return `This study is built for the channels ${listed(wanted)}, and the signal has ${counted(names.length, "channel")}: ${listed(names)}. What needs the missing ones is not measured. If the sensors are there, set Channels and Names in pulse-source.`;
}

/** The signal with just the wanted pulses, under their names. One that does not suit is left as it is. */
export function fitChannels(signal: Signal, wanted: readonly string[]): Signal {
  const found = matched(pulseNames(signal), wanted);
  if (wanted.length === 0 || found.includes(undefined)) return signal;
  return { ...signal, ...remapPulses(signal, new Map(found.map((name, index) => [name!, wanted[index]]))) };
}
