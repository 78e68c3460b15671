// The deployed stations, and the studies that are open at them.
import { EventEmitter } from "node:events";
import type { NodeAPI } from "node-red";
import { studyFolder } from "../../src/store/studies/studies-folder";
import { type Follower, type Lab, Station } from "../../src/study/station";
import { Study } from "../../src/study/study";
import type { Stage } from "../shared/stage";
import { flowRevision, nodesAfter } from "./flow-revision";

const stations = new Map<string, Station>();
/** By folder. */
const held = new Map<string, { study: Study; holders: number }>();
/** The ids of the nodes that each station's study nodes lead to. They are found when first asked for after a deploy. */
const chains = new Map<Station, Set<string>>();

/** Emits "opened" when the open studies may be others: after the action, and after a deploy. */
export const studyOpenings = new EventEmitter<{ opened: [] }>().setMaxListeners(0);

const served = (): Station[] => [...stations.values()].filter(({ hasStudyNode }) => hasStudyNode);

export const studiesRoot = (stage: Stage): string => stage.path("pulse/studies");

function labOf(RED: NodeAPI, root: string): Lab {
  return {
    root,
    stations: served,
    hold(name) {
      const folder = studyFolder(root, name);
      if (!held.has(folder)) {
        const study = new Study(name, folder, (nodeIds) => flowRevision(RED, nodeIds));
        held.set(folder, { study, holders: 0 });
      }
      held.get(folder)!.holders++;
      return held.get(folder)!.study;
    },
    release(study) {
      const folder = study.takes.folder.path;
      if (--held.get(folder)!.holders > 0) return;
      held.delete(folder);
      study.close();
    },
    nodesAfter: (nodeIds) => new Set(nodesAfter(RED, nodeIds).keys()),
    onOpened: () => studyOpenings.emit("opened"),
  };
}

function afterDeploy(): void {
  chains.clear();
  for (const { study } of held.values()) study.onDeploy();
  studyOpenings.emit("opened");
}

/** Nodes with the same name in their settings share a station, for as long as one of them lives. */
export function useStation(RED: NodeAPI, stage: Stage, name: string): Station {
  const station = stations.get(name) ?? new Station(name, labOf(RED, studiesRoot(stage)));
  stations.set(name, station);
  // One listener serves all nodes.
  RED.events.off("flows:started", afterDeploy).on("flows:started", afterDeploy);
  return station;
}

/** The node works for the station's open study from now until it is closed. */
export function follow(stage: Stage, station: Station, follower: Follower): void {
  station.followers.add(follower);
  follower.enter(station.study);
  stage.onClose(() => {
    follower.leave(station.study);
    station.followers.delete(follower);
    if (station.followers.size > 0) return;
    stations.delete(station.name);
    chains.delete(station);
    station.lab.release(station.study);
  });
}

/** The station whose page is at this name, if a study node serves one. */
export const servedStation = (name: string): Station | undefined =>
  served().find((station) => station.name === name.normalize("NFC"));

export const isOpenStudy = (name: string): boolean => served().some(({ study }) => study.name === name);

/** The open studies of the study nodes that are wired to a node, however far before it. */
export function openStudiesBefore(nodeId: string): string[] {
  for (const station of served().filter((one) => !chains.has(one)))
    chains.set(station, station.lab.nodesAfter(station.study.chain.outlets.keys()));
  return served()
    .filter((station) => chains.get(station)!.has(nodeId))
    .map(({ study }) => study.name);
}
