import type { NodeAPI } from "node-red";
import { shortNumber } from "../../src/core/text";
import { transformStream } from "../../src/features/transform-signal";
import { CHECK_CONVERTER } from "../../src/process/transforms/levels";
import { pulseNode } from "../shared/pulse-node";
import { signalHandler } from "../shared/signal-handler";
import { transform } from "./settings";

export = (RED: NodeAPI): void =>
  RED.nodes.registerType(
    "pulse-transform",
    pulseNode(RED, transform, (stage, { operation, ...options }) =>
      signalHandler(stage, {
        record: { name: "transform", options: { operation, ...options } },
        growth: ({ rate }) => (operation === "resample" ? Math.max(1, options.targetRate / rate) : 1),
        stream: (first) => transformStream(first, operation, options),
        status: ({ rate, channels, notes }) =>
          operation === "volts" && notes.some((note) => note.endsWith(CHECK_CONVERTER))
            ? [`not ${options.bits}-bit counts?`, "warning"]
            : [`${Object.keys(channels).length} ch at ${shortNumber(rate)} Hz`],
      }),
    ),
  );
