import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import type { NodeAPI } from "node-red";
import { readShown, type Shown, sortOf } from "../../src/present/payload";
import { reportPage } from "../../src/present/report";
import { isSignal } from "../../src/signal/read-signal";
import { writeAtomically } from "../../src/storage/files";
import { nameFromTemplate } from "../../src/storage/name-template";
import { studyTagOf } from "../shared/errands";
import type { SettingsOf } from "../shared/fields";
import { type Handler } from "../shared/message";
import { pulseNode } from "../shared/pulse-node";
import { isBareEnd, readRecord } from "../shared/signal-handler";
import type { Stage } from "../shared/stage";
import { report } from "./settings";

function startReport(stage: Stage, { title, folder, fileName, collect }: SettingsOf<typeof report>): Handler {
  // A study's results each carry `complete`, so only a reset or a study's next run starts afresh.
  const parts = new Map<string, Shown>();
  let page: string | undefined;
  let lastRun: number | undefined;
  stage.onReset(() => {
    parts.clear();
    page = undefined;
  });

  /** A name with the time in it is meant to be new; any other is meant to be replaced. */
  function pathFor(name: string): string {
    for (let copy = 1; ; copy++) {
      const path = stage.path(join(folder, `${name}${copy > 1 ? `-${copy}` : ""}.html`));
      if (!fileName.includes("{time}") || !existsSync(path)) return path;
    }
  }

  return (msg, send) => {
    if (isBareEnd(msg)) return;
    const shown = isSignal(msg.payload) ? readRecord(msg.payload) : readShown(msg.payload);
    const tag = studyTagOf(msg);
    if (tag?.takeIds && tag.errand !== lastRun) parts.clear();
    lastRun = tag?.errand;
    if (collect) parts.set(sortOf(shown), shown);
    const html = reportPage(collect ? [...parts.values()] : [shown], { title: String(msg.title ?? title) });
    const name = nameFromTemplate(fileName, { topic: msg.topic, ...(isSignal(shown) && shown.meta) });
    return stage.jobs.run(msg, async () => {
      const filename = collect ? (page ??= pathFor(name)) : pathFor(name);
      await writeAtomically(filename, html);
      stage.status(basename(filename));
      send(html, { properties: { filename } });
    });
  };
}

export = (RED: NodeAPI): void => RED.nodes.registerType("pulse-report", pulseNode(RED, report, startReport));
