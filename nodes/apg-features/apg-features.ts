import type { NodeAPI } from "node-red";
import { featureStatus } from "../shared/feature-status";
import { pulseNode } from "../shared/pulse-node";
import { signalHandler } from "../shared/signal-handler";
import { apgFeatures } from "./settings";

export = (RED: NodeAPI): void =>
  RED.nodes.registerType(
    "pulse-apg-features",
    pulseNode(RED, apgFeatures, (stage, settings) =>
      signalHandler(stage, {
        record: { name: "apg-features", options: settings },
        status: featureStatus("b_a_mean", (ratio) => `b/a ${ratio}`, "no good beats"),
      }),
    ),
  );
