// One measurement in a fresh process, printed as JSON.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { getHeapSpaceStatistics } from "node:v8";
import { maximum, mean } from "../../src/core/maths/descriptive";
import { startEmbedded } from "../embedded";
import type { Probe } from "./footprint";

const WARM_UP_MS = 100_000;
/**
 * About every 110 s, V8 collects a quiet process in full and shrinks its young heap by some 30 MB, which then grows
 * back. A shorter measurement would catch that or miss it by chance, so this one covers two such cycles.
 */
const MEASURE_SECONDS = 220;
const FEED_MS = 30_000;
const LONGEST_SETTLING_SECONDS = 240;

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
  const sizes: number[] = [];
  async function watchMemory(): Promise<void> {
    while (sizes.length < MEASURE_SECONDS) {
      await pause(1000);
      sizes.push(process.memoryUsage.rss());
    }
  }
  const oneDevice = { count: 1, watchesDelay: false };
  const { cpu, predictions, expected } = await feedDevices(
    live,
    { ...oneDevice, warmUpMs: WARM_UP_MS },
    watchMemory,
  );
  if (predictions < expected - 2) throw new Error(`Only ${predictions} predictions came.`);
  const feed = await feedDevices(nothing, oneDevice, () => pause(FEED_MS));
  return { startMs, cpu, rss: mean(sizes), largestRss: maximum(sizes), feedCpu: feed.cpu };
}

void measure(process.argv[2], process.argv[3]).then((result) =>
  process.stdout.write(JSON.stringify(result), () => process.exit()),
);
