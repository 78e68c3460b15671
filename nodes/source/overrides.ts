import { PulseError } from "../../src/core/errors";
import type { Message } from "../../src/core/message";
import { isObject } from "../../src/core/objects";
import { checkRate } from "../../src/core/signal/read-signal";
import type { Meta } from "../../src/core/signal/types";
import { splitList } from "../../src/core/text";
import type { SourceSettings } from "./settings";

export type SourceOptions = Omit<SourceSettings, "channels" | "meta"> & {
  channels: (string | number)[];
  meta: Meta;
};

function readChannels(given: unknown): (string | number)[] {
  const channels = typeof given === "string" ? splitList(given) : [given].flat();
  if (channels.every((channel) => typeof channel === "string" || typeof channel === "number"))
    return channels;
  throw new PulseError("bad msg.channels", "msg.channels must be a list of column names or numbers.");
}

/** A message's overrides as text, for noticing when they change; undefined without any. */
export const overridesOf = ({ rate, channels, meta }: Message): string | undefined =>
  (rate ?? channels ?? meta ?? null) === null ? undefined : JSON.stringify([rate, channels, meta]);

/** The settings, with what `msg.rate`, `msg.channels` and `msg.meta` override. */
export function withOverrides(settings: SourceOptions, { rate, channels, meta }: Message): SourceOptions {
  if (meta !== undefined && meta !== null && !isObject(meta))
    throw new PulseError("bad msg.meta", 'msg.meta must be an object, such as { "subject": "s07" }.');
  return {
    ...settings,
    rate:
      rate === undefined || rate === null || rate === ""
        ? settings.rate
        : checkRate(typeof rate === "string" ? Number(rate) || rate : rate, "msg.rate"),
    channels: channels === undefined || channels === null ? settings.channels : readChannels(channels),
    meta: { ...settings.meta, ...meta },
  };
}
