import type { NodeAPI } from "node-red";
import { featureStatus } from "../shared/feature-status";
import { pulseNode } from "../shared/pulse-node";
import { signalHandler } from "../shared/signal-handler";
import { contourFeatures } from "./settings";

export = (RED: NodeAPI): void =>
  RED.nodes.registerType(
    "pulse-contour-features",
    pulseNode(RED, contourFeatures, (stage, settings) =>
      signalHandler(stage, {
        record: { name: "contour-features", options: settings },
        status: featureStatus("p2_p1", (ratio) => `P2/P1 ${ratio}`),
      }),
    ),
  );
