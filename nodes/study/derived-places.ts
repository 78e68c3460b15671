import type { NodeAPI } from "node-red";
import { unique } from "../../src/core/objects";
import type { DerivedPlaces } from "../../src/study/derived-places";
import { report } from "../report/settings";
import { Stage } from "../shared/stage";

export function derivedPlaces(RED: NodeAPI, stage: Stage): DerivedPlaces {
  const folders = [String(report.fields.folder.initial)];
  RED.nodes.eachNode((config) => {
    if (config.type === "pulse-report" && "folder" in config) folders.push(String(config.folder));
  });
  return { stores: stage.path("pulse"), reports: unique(folders.map((folder) => stage.path(folder))) };
}
