import type { NodeAPI } from "node-red";
import { pulseNode } from "../shared/pulse-node";
import { startReceiving } from "./receiving";
import { startSending } from "./sending";
import { relay } from "./settings";

export = (RED: NodeAPI): void =>
  RED.nodes.registerType(
    "pulse-relay",
    pulseNode(RED, relay, (stage, settings) =>
      settings.mode === "send" ? startSending(RED, stage, settings) : startReceiving(stage),
    ),
  );
