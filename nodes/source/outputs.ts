import type { Send } from "../../src/core/message";
import type { Signal } from "../../src/core/signal/types";

const OUTPUTS = { record: 0, block: 1 };

export const signalSender =
  (send: Send) =>
  (signal: Signal): void =>
    send(signal, { output: OUTPUTS[signal.kind], complete: false });

/** Both outputs hear that a stream has ended; one with nothing left to send gets an empty block. */
export function sendEnd(send: Send, { block, record }: { block?: Signal; record?: Signal }): void {
  const empty = block && {
    ...block,
    channels: Object.fromEntries(Object.keys(block.channels).map((name) => [name, []])),
    gaps: [],
  };
  send(block, { output: OUTPUTS.block, complete: true });
  send(record ?? empty, { output: OUTPUTS.record, complete: true });
}
