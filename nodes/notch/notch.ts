import type { NodeAPI } from "node-red";
import { planNotch } from "../../src/process/filters/plans";
import { filterNode } from "../shared/filter-node";
import { notch } from "./settings";

export = (RED: NodeAPI): void =>
  RED.nodes.registerType(
    "pulse-notch",
    filterNode(
      RED,
      notch,
      (settings) => ({ ...settings, q: settings.quality }),
      planNotch,
      ({ frequency }, rate) =>
        Number(frequency) < rate / 2 ? `${frequency} Hz removed` : "passed unfiltered",
    ),
  );
