import { PulseError } from "../../src/errors";
import { mapValues } from "../../src/objects";
import { isSignal, readSignal } from "../../src/signal/read-signal";
import { lengthOf, secondsOf } from "../../src/signal/signal";
import { continues } from "../../src/signal/trail";
import type { Signal } from "../../src/signal/types";
import { type Handler, isSet, type Message, topicOf } from "./message";
import type { Stage } from "./stage";
import type { Level } from "./status";

export interface SignalStage {
  record(record: Signal): Signal;
  /** Makes the function that takes one stream's blocks in turn. Without it, the node takes only records. */
  stream?(first: Signal): (block: Signal, isLast: boolean) => Signal;
  status(result: Signal): [text: string, level?: Level];
}

/** Whether a message only says that a stream or a folder has ended. */
export function isBareEnd({ complete, payload }: Message): boolean {
  if (!isSet(complete)) return false;
  return isSignal(payload)
    ? lengthOf(readSignal(payload)) === 0
    : typeof payload !== "object" || payload === null;
}

export function readRecord(payload: unknown): Signal {
  const signal = readSignal(payload);
  if (signal.kind === "block")
    throw new PulseError(
      "needs records",
      "This node takes records, and was given a live block. Wire it to the first output of pulse-source, through the same filters.",
    );
  return signal;
}

/** The input handling of every node that takes a signal and sends it on with more. */
export function signalHandler(stage: Stage, { record, stream, status }: SignalStage): Handler {
  const streams = stage.streams<{ previous: Signal; process: (block: Signal, isLast: boolean) => Signal }>();

  function nextBlock(msg: Message, given: Signal | undefined): Signal | undefined {
    const topic = topicOf(msg);
    const previous = streams.find(topic)?.previous;
    const start =
      (msg.payload as Partial<Signal> | undefined)?.start ??
      (previous ? previous.start + secondsOf(previous) : 0);
    const empty = previous &&
      !given && { ...previous, channels: mapValues(previous.channels, () => []), gaps: [], beats: undefined };
    if (!given && !empty) return undefined;
    const block = { ...(given ?? (empty as Signal)), start };
    if (previous && !continues(previous, block)) streams.end(topic, "reset");
    const state = streams.get(topic, () => ({ previous: block, process: stream!(block) }));
    state.previous = block;
    return state.process(block, isSet(msg.complete));
  }

  return (msg, send) => {
    let result: Signal | undefined;
    if (!stream) result = isBareEnd(msg) ? undefined : record(readRecord(msg.payload));
    else if (!isSignal(msg.payload) && isBareEnd(msg)) result = nextBlock(msg, undefined);
    else {
      const signal = readSignal(msg.payload);
      result = signal.kind === "record" ? record(signal) : nextBlock(msg, signal);
    }
    if (result) stage.status(...status(result));
    send(result ?? msg.payload);
  };
}
