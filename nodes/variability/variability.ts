import type { NodeAPI } from "node-red";
import { featureStatus } from "../shared/feature-status";
import { pulseNode } from "../shared/pulse-node";
import { signalHandler } from "../shared/signal-handler";
import { variability } from "./settings";

export = (RED: NodeAPI): void =>
  RED.nodes.registerType(
    "pulse-variability",
    pulseNode(RED, variability, (stage, settings) =>
      signalHandler(stage, {
        record: { name: "variability", options: settings },
        status: featureStatus("rmssd_ms", (ms) => `RMSSD ${ms} ms`, "too few beats"),
      }),
    ),
  );
