import { join } from "node:path";
import type { NodeAPI } from "node-red";
import { distinctFileName } from "../../src/store/base/file-names";
import { Study } from "../../src/study/study";
import type { Stage } from "../shared/stage";
import { flowRevision } from "./flow-revision";

const open = new Map<string, { study: Study; users: number }>();

/** Nodes that name the same study share it, for as long as one of them lives. */
export function useStudy(RED: NodeAPI, stage: Stage, name: string): Study {
  if (!open.has(name)) {
    const folder = stage.path(join("pulse", "studies", distinctFileName(name)));
    const study = new Study(name, folder, (nodeIds) => flowRevision(RED, nodeIds));
    RED.events.on("flows:started", study.onDeploy);
    open.set(name, { study, users: 0 });
  }
  const shared = open.get(name)!;
  shared.users++;
  stage.onClose(() => {
    if (--shared.users > 0) return;
    open.delete(name);
    RED.events.off("flows:started", shared.study.onDeploy);
    shared.study.close();
  });
  return shared.study;
}

/** The study whose page is at this name, if a study node serves one. */
export function servedStudy(name: string): Study | undefined {
  const study = open.get(name.normalize("NFC"))?.study;
  return study?.nodes.size ? study : undefined;
}
