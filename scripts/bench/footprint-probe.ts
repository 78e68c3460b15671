// One measurement in a fresh process, printed as JSON.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { getHeapSpaceStatistics } from "node:v8";
import { startEmbedded } from "../embedded";
import type { Probe } from "./footprint";

const MEASURE_MS = 60_000,
  LONGEST_SETTLING_SECONDS = 240;

/** For two minutes V8 is still compiling and resizing its heap. A gateway lives in the time after that. */
const WARM_UP_MS = 140_000;

/** Within a minute or two, an idle V8 gives back some 25 MB. */
async function settled(): Promise<void> {
  const youngBytes = (): number =>
    getHeapSpaceStatistics().find(({ space_name: name }) => name === "new_space")!.space_size;
  const atFirst = youngBytes();
  for (let second = 0; second < LONGEST_SETTLING_SECONDS && youngBytes() >= atFirst; second++)
    await pause(1000);
}

async function measure(kind: string, trainedIn: string): Promise<Probe> {
  const began = performance.now();
  const red = await startEmbedded({ withPack: !kind.endsWith("bare") });
  const startMs = performance.now() - began;
  if (kind === "idle-bare") await settled().then(() => pause(5000));
  if (kind !== "device") return { startMs, rss: process.memoryUsage.rss() };
  cpSync(join(trainedIn, "pulse"), join(red.userDir, "pulse"), { recursive: true });
  const { feedDevices, LIVE_CHAIN } = await import("./devices.js");
  const { live, nothing } = await red.deploy({ live: LIVE_CHAIN, nothing: [] });
  await feedDevices(live, 1, true, () => pause(WARM_UP_MS), false);
  const { cpu, predictions } = await feedDevices(live, 1, true, () => pause(MEASURE_MS), false);
  if (predictions < MEASURE_MS / 2000 - 1) throw new Error(`Only ${predictions} predictions came.`);
  const rss = process.memoryUsage.rss();
  return {
    startMs,
    cpu,
    rss,
    feedCpu: (await feedDevices(nothing, 1, true, () => pause(MEASURE_MS / 2), false)).cpu,
  };
}

void measure(process.argv[2], process.argv[3]).then((result) =>
  process.stdout.write(JSON.stringify(result), () => process.exit()),
);
