import type { NodeAPI } from "node-red";
import { shortNumber } from "../../src/core/text";
import { pulseNode } from "../shared/pulse-node";
import { signalHandler } from "../shared/signal-handler";
import { transit } from "./settings";

export = (RED: NodeAPI): void =>
  RED.nodes.registerType(
    "pulse-transit",
    pulseNode(RED, transit, (stage, settings) =>
      signalHandler(stage, {
        record: { name: "transit", options: settings },
        status({ features }) {
          const delay = Object.entries(features).findLast(([name]) => name.endsWith("_transit_ms"))?.[1];
          return typeof delay === "number" ? [`${shortNumber(delay, 3)} ms`] : ["no good beats", "warning"];
        },
      }),
    ),
  );
