import type { NodeAPI } from "node-red";
import { featureStatus } from "../shared/feature-status";
import { pulseNode } from "../shared/pulse-node";
import { signalHandler } from "../shared/signal-handler";
import { harmonics } from "./settings";

export = (RED: NodeAPI): void =>
  RED.nodes.registerType(
    "pulse-harmonics",
    pulseNode(RED, harmonics, (stage) =>
      signalHandler(stage, {
        record: { name: "harmonics" },
        status: featureStatus("spectral_rate_bpm", (bpm) => `${bpm} bpm`, "no pulse"),
      }),
    ),
  );
