import { type Handler, topicOf } from "../../src/core/message";
import { readRawSignal } from "../../src/core/signal/read-signal";
import { counted } from "../../src/core/text";
import { signalInText } from "../../src/input/live/live-input";
import { receiptFor } from "../../src/store/relay/delivery";
import { Positions } from "../../src/store/relay/positions";
import { sendAndWait } from "../../src/study/run/errand";
import { inOrder } from "../shared/in-order";
import type { Stage } from "../shared/stage";

const RECEIPT_OUTPUT = 1;

/** The central side. It passes each block on once, and confirms it when the chain, with its recorder, is done. */
export function startReceiving(stage: Stage): Handler {
  const streams = stage.streams<{ positions?: Positions }>();

  return inOrder(stage, async (msg, send) => {
    const block = readRawSignal(signalInText(msg.payload));
    const topic = topicOf(msg);
    const stream = streams.get(topic, () => ({}));
    const receipt = receiptFor(topic, block);
    stream.positions ??= await Positions.open(stage.storePath("relay/received", topic, ".json"));
    const unseen = stream.positions.unseen(block);
    if (unseen) await sendAndWait(stage.node.id, (properties) => send(unseen, { properties }));
    // The recorder may have closed first. Without a receipt, the gateway sends the block again.
    if (stage.isClosed) return;
    try {
      if (unseen) await stream.positions.advance(receipt);
    } finally {
      send(receipt, {
        output: RECEIPT_OUTPUT,
        fresh: true,
        complete: false,
        properties: { topic: `pulse/receipts/${topic}` },
      });
    }
    stage.status(counted(streams.all().length, "stream"));
  });
}
