import { type Handler, isSet, type Message, topicOf } from "../../src/core/message";
import { Queues } from "../../src/work";
import type { Stage } from "./stage";

const streamOf = (msg: Message): string => `${String(msg._stream ?? "")} ${topicOf(msg)}`;

/** While `handle` is at work on a message, the later ones of its stream wait, and those of other streams pass. */
export function inOrder(stage: Stage, handle: Handler): Handler {
  const queues = new Queues();
  stage.endsStream = (msg) => !queues.isBusy(streamOf(msg));

  const inTurn = (msg: Message, work: () => Promise<void> | void): Promise<void> =>
    queues.run(streamOf(msg), async () => {
      try {
        await work();
      } finally {
        if (isSet(msg.complete)) stage.endStreams(topicOf(msg), "complete");
      }
    });

  return (msg, send) => {
    if (queues.isBusy(streamOf(msg))) return inTurn(msg, () => handle(msg, send));
    const pending = handle(msg, send);
    return pending && inTurn(msg, () => pending);
  };
}
