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
        status({ dosha: found }) {
          if (!found?.dominant) return ["needs three pulses", "warning"];
          return found.cautions ? [`caution: ${found.dominant}`, "warning"] : [found.dominant];
        },
      }),
    ),
  );
