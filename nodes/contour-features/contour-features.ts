import type { NodeAPI } from "node-red";
import { measureContour } from "../../src/features/contour";
import { featureStatus } from "../shared/feature-status";
import { pulseNode } from "../shared/pulse-node";
import { signalHandler } from "../shared/signal-handler";
import { contourFeatures } from "./settings";

export = (RED: NodeAPI): void =>
  RED.nodes.registerType(
    "pulse-contour-features",
    pulseNode(RED, contourFeatures, (stage, settings) =>
      signalHandler(stage, {
        record: (record) => measureContour(record, settings),
        status: featureStatus("p2_p1", (ratio) => `P2/P1 ${ratio}`),
      }),
    ),
  );
