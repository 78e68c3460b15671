import type { NodeAPI } from "node-red";
import { PulseError } from "../../src/core/errors";
import { type Handler, isSet, topicOf } from "../../src/core/message";
import { isSignal } from "../../src/core/signal/read-signal";
import { isWithheld } from "../../src/core/signal/simulated";
import type { Signal } from "../../src/core/signal/types";
import { counted } from "../../src/core/text";
import { measureDeviation } from "../../src/features/reference/deviation";
import { readStandard, StandardBuilder } from "../../src/features/reference/standard";
import { StoredFile } from "../../src/store/base/stored-file";
import { studyTagOf } from "../../src/study/run/errand";
import { isLong, perform } from "../../src/work";
import { batchOf } from "../shared/batch";
import type { SettingsOf } from "../shared/fields";
import { inOrder } from "../shared/in-order";
import { Mirror } from "../shared/mirror";
import { pulseNode } from "../shared/pulse-node";
import { isBareEnd, readRecord } from "../shared/signal-handler";
import type { Stage } from "../shared/stage";
import { reference } from "./settings";

/** The record with its averaged beats, which a contour-features node would have added. */
async function withShapes(record: Signal, signal: AbortSignal): Promise<Signal> {
  const { shapes } = await perform("measure", record, { name: "contour-features" }, { signal });
  return { ...record, shapes };
}

function startReference(
  stage: Stage,
  { mode, standard: name, label, limit }: SettingsOf<typeof reference>,
): Handler {
  const stored = new StoredFile(stage.storePath("references", name, ".json"), readStandard);
  const builders = stage.streams<StandardBuilder>();

  // A study's takes are remembered from one run to the next, as a dataset's rows are.
  const ofStudy = new StandardBuilder();
  const mirror = new Mirror();

  /** When each source began the batch that it is still sending. */
  const unfinished = new Map<string, number>();

  const build: Handler = (msg, send) => {
    const tag = studyTagOf(msg);
    // A study's live windows are no part of a standard.
    if (tag && tag.errand === undefined) return;
    const batch = tag ? undefined : batchOf(msg);
    if (batch) {
      // What an unfinished run of the same source left behind is no part of this one.
      if ((unfinished.get(batch.source) ?? batch.began) !== batch.began) builders.end(topicOf(msg), "reset");
      if (isSet(msg.complete)) unfinished.delete(batch.source);
      else unfinished.set(batch.source, batch.began);
    }
    if (batch?.isInterrupted) {
      if (!isSet(msg.complete)) return;
      throw new PulseError(
        "interrupted",
        "The flow was deployed while the records were being read, so some were missed and no standard was saved. Read them again.",
      );
    }
    const builder = tag ? ofStudy : builders.get(topicOf(msg), () => new StandardBuilder());
    const saves = isSet(msg.complete) || msg.action === "save";
    const record = !isBareEnd(msg) && (!saves || isSignal(msg.payload)) ? readRecord(msg.payload) : undefined;
    if (record) builder.add(record, tag?.name);
    if (tag) mirror.notice(tag, record?.meta.takeId);
    if (tag?.takeIds) builder.remove(mirror.staleRows(tag));
    stage.status(counted(builder.records, "record"), "busy");
    if (!saves) return;
    const standard = builder.build(label);
    return stage.job(msg, async () => {
      await stored.save(standard);
      stage.status(`saved from ${standard.records}`);
      send({ kind: "reference", ...standard });
    });
  };

  const compare: Handler = async (msg, send) => {
    const record = isBareEnd(msg) ? undefined : readRecord(msg.payload);
    const standard = await stored.load();
    if (!record) return send(msg.payload);
    const result = measureDeviation(record, standard, { limit });
    const points = result.deviation?.points;
    const measured = Object.keys(result.shapes!).some(
      (channel) => standard && Object.hasOwn(standard.shapes, channel),
    );
    if (isWithheld(record, standard)) stage.status("standard simulated", "warning");
    else if (!points || !measured) stage.status(points ? "not comparable" : "no standard yet", "warning");
    else
      stage.status(
        points.length ? `off: ${points.join(", ")}` : "within the standard",
        points.length ? "warning" : "ok",
      );
    send(result);
  };

  const handle = mode === "build" ? build : compare;
  return inOrder(stage, (msg, send) => {
    const record = isSignal(msg.payload) && !isBareEnd(msg) ? readRecord(msg.payload) : undefined;
    if (!record || record.shapes || !isLong(record)) return handle(msg, send);
    return stage
      .job(msg, (signal) => withShapes(record, signal))
      .then((payload) => payload && handle({ ...msg, payload }, send));
  });
}

export = (RED: NodeAPI): void =>
  RED.nodes.registerType("pulse-reference", pulseNode(RED, reference, startReference));
