import type { NodeAPI } from "node-red";
import { buildTable, tableCsv } from "../../src/dataset/build-table";
import { entriesOfTable, type Entry, entryOfRecord, type NewEntry } from "../../src/dataset/entry";
import { readSubjectSheet } from "../../src/dataset/subject-sheet";
import { listed, PulseError } from "../../src/errors";
import { isTable, readTable } from "../../src/learning/table";
import { isObject, own } from "../../src/objects";
import { isSignal } from "../../src/signal/read-signal";
import { counted } from "../../src/text";
import { studyTagOf } from "../shared/errands";
import type { SettingsOf } from "../shared/fields";
import { type Handler, isSet, type Message } from "../shared/message";
import { previewRoute } from "../shared/preview-route";
import { pulseNode } from "../shared/pulse-node";
import { isBareEnd, readRecord } from "../shared/signal-handler";
import { type Stage, userFolder } from "../shared/stage";
import { useDataset } from "./open-datasets";
import { previewSheet } from "./preview";
import { dataset as spec } from "./settings";

const ACTIONS = ["table", "export", "remove", "clear"];
const CSV_OUTPUT = 1;

/** Each table is numbered, so that a report can tell which results are of an older one. */
let tablesSent = 0;

function newEntries(msg: Message): NewEntry[] {
  if (isTable(msg.payload)) return entriesOfTable(readTable(msg.payload));
  if (isBareEnd(msg) || (!isSignal(msg.payload) && (msg.action || !isObject(msg.payload)))) return [];
  const record = readRecord(msg.payload);
  if (Object.keys(record.features).length === 0)
    throw new PulseError(
      "no features",
      "The record has no features to store. Wire peak-detect and the feature nodes before this one.",
    );
  return [entryOfRecord(record, msg.filename, studyTagOf(msg)?.name)];
}

/** A row's id, or the meta that rows must have. */
function matcher(wanted: unknown): (entry: Entry) => boolean {
  const conditions = Object.entries(isObject(wanted) ? wanted : { id: wanted });
  return ({ id, meta }) =>
    conditions.length > 0 &&
    conditions.every(
      ([name, value]) =>
        value !== undefined && String(name === "id" ? id : own(meta, name)) === String(value),
    );
}

function startDataset(stage: Stage, settings: SettingsOf<typeof spec>): Handler {
  const { dataset, mirror } = useDataset(stage, settings.dataset);

  async function add(entry: NewEntry): Promise<void> {
    const { outcome, alsoUnder } = await dataset.add(entry);
    if (alsoUnder.length)
      stage.node.warn(
        `The signal of subject "${String(entry.meta.subject)}" is also stored under ${listed(alsoUnder)}. One of them is probably mislabelled.`,
      );
    stage.status(counted(dataset.size, "row") + (outcome === "known" ? ", no new" : ""));
  }

  return async (msg, send) => {
    const { action, payload } = msg;
    if (action !== undefined && !ACTIONS.includes(String(action)))
      throw new PulseError(
        "unknown action",
        `msg.action must be one of ${listed(ACTIONS)}, not ${listed([action])}.`,
      );
    if (action === "clear") await dataset.clear();
    if (action === "remove" && (await dataset.remove(matcher(payload))) === 0)
      throw new PulseError(
        "no such row",
        `No row matches ${JSON.stringify(payload)?.slice(0, 80)}. Send a row's id, or meta such as { "subject": "s07" }.`,
      );
    if (action === "clear" || action === "remove") return stage.status(counted(dataset.size, "row"));

    // A study's live windows overlap, and are no takes.
    if (isSignal(payload) && studyTagOf(msg) && studyTagOf(msg)!.errand === undefined) return;
    const entries = newEntries(msg);
    const tag = studyTagOf(msg);
    if (tag) mirror.notice(tag, entries[0]?.meta.takeId);
    // All are queued before any is awaited, so that a later message cannot overtake them.
    const adding = Promise.all(entries.map(add));
    if (isSignal(payload) && entries.length && !action && !isSet(msg.complete) && !settings.sendEachRow)
      return void (await adding);
    const mirroring = tag?.takeIds && dataset.remove(mirror.staleRows(tag));
    const [, , all] = await Promise.all([adding, mirroring, dataset.all()]);
    const table = buildTable(
      all,
      settings.sheet ? await readSubjectSheet(stage.path(settings.sheet), settings.sheetKey) : undefined,
      settings,
    );
    for (const warning of table.warnings ?? []) stage.node.warn(warning);
    if (table.warnings) stage.status("matches nothing", "warning");
    else stage.status(counted(all.length, "row"));
    const properties = {
      _table: { from: stage.node.id, number: ++tablesSent },
      action: undefined,
      filename: action === "export" ? msg.filename : undefined,
    };
    if (action === "export") send(tableCsv(table), { output: CSV_OUTPUT, properties });
    else send(table, { properties });
  };
}

export = (RED: NodeAPI): void => {
  // It reads any file that Node-RED can, so it needs the right to deploy such a node.
  previewRoute(RED, spec, "write", (settings) => previewSheet(userFolder(RED), settings));
  RED.nodes.registerType("pulse-dataset", pulseNode(RED, spec, startDataset));
};
