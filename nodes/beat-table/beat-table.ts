import type { NodeAPI } from "node-red";
import { beatTable } from "../../src/features/beat-table";
import { counted } from "../../src/text";
import { pulseNode } from "../shared/pulse-node";
import { isBareEnd, readRecord } from "../shared/signal-handler";
import { beatTable as spec } from "./settings";

export = (RED: NodeAPI): void =>
  RED.nodes.registerType(
    "pulse-beat-table",
    pulseNode(RED, spec, (stage) => (msg, send) => {
      if (isBareEnd(msg)) return send(msg.payload);
      const table = beatTable(readRecord(msg.payload));
      stage.status(counted(table.rows.length, "beat"), table.rows.length ? "ok" : "warning");
      send(table);
    }),
  );
