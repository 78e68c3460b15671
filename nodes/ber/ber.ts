import type { NodeAPI } from "node-red";
import { featureStatus } from "../shared/feature-status";
import { pulseNode } from "../shared/pulse-node";
import { signalHandler } from "../shared/signal-handler";
import { ber } from "./settings";

export = (RED: NodeAPI): void =>
  RED.nodes.registerType(
    "pulse-ber",
    pulseNode(RED, ber, (stage, settings) =>
      signalHandler(stage, {
        record: { name: "ber", options: settings },
        status: featureStatus("ber_1", (share) => `band 1: ${share}%`),
      }),
    ),
  );
