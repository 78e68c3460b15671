export interface Message {
  payload?: unknown;
  topic?: unknown;
  [property: string]: unknown;
}

export interface SendOptions {
  output?: number;
  /** By default, as the incoming message has it. */
  complete?: boolean;
  properties?: Message;
  /** Leave out the incoming message's other properties. */
  fresh?: boolean;
}

/** Sends a payload in a copy of the message that is being handled. */
export type Send = (payload: unknown, options?: SendOptions) => void;

export type Handler = (msg: Message, send: Send) => void | Promise<void>;

export const topicOf = (msg: Message): string => String(msg.topic ?? "");

export const isSet = (flag: unknown): boolean => flag !== undefined && flag !== false && flag !== null;

export function outgoing(
  msg: Message,
  payload: unknown,
  { complete = isSet(msg.complete), properties, fresh }: SendOptions = {},
): Message {
  const { complete: given, reset, ...rest } = fresh ? ({} as Message) : msg;
  // A link out node takes its way back off this list, so each message needs its own.
  const wayBack = Array.isArray(msg._linkSource) && { _linkSource: [...msg._linkSource] };
  return {
    ...rest,
    ...wayBack,
    ...properties,
    payload,
    ...(complete && { complete: isSet(given) ? given : true }),
  };
}
