import type { NodeAPI } from "node-red";
import { shortNumber } from "../../src/text";
import { transformRecord, transformStream } from "../../src/transforms";
import { pulseNode } from "../shared/pulse-node";
import { signalHandler } from "../shared/signal-handler";
import { transform } from "./settings";

export = (RED: NodeAPI): void =>
  RED.nodes.registerType(
    "pulse-transform",
    pulseNode(RED, transform, (stage, { operation, ...options }) =>
      signalHandler(stage, {
        record: (record) => transformRecord(record, operation, options),
        stream: (first) => transformStream(first, operation, options),
        status: ({ rate, channels }) => [`${Object.keys(channels).length} ch at ${shortNumber(rate)} Hz`],
      }),
    ),
  );
