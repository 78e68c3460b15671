import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import type { NodeAPI } from "node-red";
import type { Handler } from "../../src/core/message";
import { isSignal } from "../../src/core/signal/read-signal";
import { readShown } from "../../src/present/payload";
import { reportPage } from "../../src/present/report";
import { nameFromTemplate } from "../../src/store/base/file-names";
import { writeAtomically } from "../../src/store/base/files";
import type { SettingsOf } from "../shared/fields";
import { pulseNode } from "../shared/pulse-node";
import { isBareEnd, readRecord } from "../shared/signal-handler";
import type { Stage } from "../shared/stage";
import { Collection } from "./collection";
import { report } from "./settings";

function startReport(
  RED: NodeAPI,
  stage: Stage,
  { title, folder, fileName, collect }: SettingsOf<typeof report>,
): Handler {
  const collection = new Collection();
  let page: string | undefined;
  function startAfresh(): void {
    collection.clear();
    page = undefined;
  }
  stage.onReset(startAfresh);
  // A deploy of other nodes leaves this one running, with results that the flow may no longer give.
  RED.events.on("flows:stopping", startAfresh);
  stage.onClose(() => RED.events.off("flows:stopping", startAfresh));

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
    const html = reportPage(collect ? collection.add(shown, msg) : [shown], {
      title: String(msg.title ?? title),
    });
    const name = nameFromTemplate(fileName, { topic: msg.topic, ...(isSignal(shown) && shown.meta) });
    return stage.job(msg, async () => {
      const filename = collect ? (page ??= pathFor(name)) : pathFor(name);
      await writeAtomically(filename, html);
      stage.status(basename(filename));
      send(html, { properties: { filename } });
    });
  };
}

export = (RED: NodeAPI): void =>
  RED.nodes.registerType(
    "pulse-report",
    pulseNode(RED, report, (stage, settings) => startReport(RED, stage, settings)),
  );
