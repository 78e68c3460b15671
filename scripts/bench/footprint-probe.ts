// One measurement in a fresh process, printed as JSON.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { startEmbedded } from "../embedded";
import type { Probe } from "./footprint";

const SETTLE_MS = 60_000,
  MEASURE_MS = 30_000;

async function measure(kind: string, trainedIn: string): Promise<Probe> {
  const began = performance.now();
  const red = await startEmbedded({ withPack: !kind.endsWith("bare") });
  const startMs = performance.now() - began;
  if (kind === "idle-bare") await pause(MEASURE_MS);
  if (kind !== "device") return { startMs, rss: process.memoryUsage.rss() };
  cpSync(join(trainedIn, "pulse"), join(red.userDir, "pulse"), { recursive: true });
  const { feedDevices, LIVE_CHAIN } = await import("./devices.js");
  const { live } = await red.deploy({ live: LIVE_CHAIN });
  // The compiler works hard for the first minute, which is not what a gateway pays for days.
  await feedDevices(live, 1, true, () => pause(SETTLE_MS), false);
  const { cpu, predictions } = await feedDevices(live, 1, true, () => pause(MEASURE_MS), false);
  if (predictions < MEASURE_MS / 2000 - 1) throw new Error(`Only ${predictions} predictions came.`);
  return { startMs, cpu, rss: process.memoryUsage.rss() };
}

void measure(process.argv[2], process.argv[3]).then((result) =>
  process.stdout.write(JSON.stringify(result), () => process.exit()),
);
