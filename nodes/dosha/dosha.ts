import type { NodeAPI } from "node-red";
import { pulseNode } from "../shared/pulse-node";
import { signalHandler } from "../shared/signal-handler";
import { dosha } from "./settings";

export = (RED: NodeAPI): void =>
  RED.nodes.registerType(
    "pulse-dosha",
    pulseNode(RED, dosha, (stage, settings) =>
      signalHandler(stage, {
        record: { name: "dosha", options: settings },
        status: (record) =>
          record.dosha?.dominant ? [record.dosha.dominant] : ["needs three pulses", "warning"],
      }),
    ),
  );
