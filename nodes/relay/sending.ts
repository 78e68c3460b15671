import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { PulseError } from "../../src/core/errors";
import { LIMITS } from "../../src/core/limits";
import { type Handler, topicOf } from "../../src/core/message";
import { readRawSignal } from "../../src/core/signal/read-signal";
import { shortNumber } from "../../src/core/text";
import { distinctFileName } from "../../src/store/base/file-names";
import { isReceipt } from "../../src/store/relay/delivery";
import { gatewayName } from "../../src/store/relay/gateway-name";
import type { SettingsOf } from "../shared/fields";
import { isBareEnd } from "../shared/signal-handler";
import type { Stage } from "../shared/stage";
import { Courier } from "./courier";
import type { relay } from "./settings";

const UNNAMED_DEVICE = "device-1";

/** The gateway's side. Every block goes to disk first, and stays there until the central side confirms it. */
export function startSending(
  stage: Stage,
  { topic: template, megabytes }: SettingsOf<typeof relay>,
): Handler {
  const folder = stage.storePath("relay/outbox", "", "");
  const couriers = new Map<string, Courier>();

  function showStatus(): void {
    const overdue = [...couriers.values()].flatMap((courier) => courier.overdue ?? []);
    if (overdue.length === 0) return stage.status("delivered");
    const total = overdue.reduce((sum, waiting) => sum + waiting);
    stage.status(`no receipt, ${shortNumber(total, 2)} MB`, "warning");
  }

  function courierOf(name: string): Courier {
    if (!couriers.has(name) && couriers.size >= LIMITS.streams)
      throw new PulseError(
        "too many streams",
        `This node holds ${LIMITS.streams} streams, which is the limit. Give each device one fixed msg.topic.`,
      );
    if (!couriers.has(name))
      couriers.set(name, new Courier(stage, join(folder, name), megabytes, showStatus));
    return couriers.get(name)!;
  }

  /** Takes up what was left when Node-RED stopped, and gives the gateway's name. */
  async function resume(): Promise<string> {
    for (const name of await readdir(folder).catch(() => [])) courierOf(name);
    return gatewayName(`${folder}.id`);
  }

  const ready = resume();
  ready.catch((error: unknown) => stage.report(error));
  stage.onClose(async () => {
    await ready.catch(() => {});
    await Promise.allSettled([...couriers.values()].map((courier) => courier.close()));
  });

  return async (msg) => {
    const { payload } = msg;
    if (isReceipt(payload)) return couriers.get(distinctFileName(String(payload.topic)))?.confirm(payload);
    if (isBareEnd(msg)) return;
    const block = readRawSignal(payload);
    if (block.kind !== "block")
      throw new PulseError(
        "needs blocks",
        "This node takes live blocks. Wire it to the second output of pulse-source.",
      );
    const device = distinctFileName(topicOf(msg) || UNNAMED_DEVICE);
    const topic = template.replaceAll("{gateway}", await ready).replaceAll("{device}", device);
    await courierOf(distinctFileName(topic)).add({ topic, block });
  };
}
