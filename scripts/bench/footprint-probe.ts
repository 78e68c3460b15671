// One measurement in a fresh process, printed as JSON.
import { setTimeout as pause } from "node:timers/promises";
import { startEmbedded } from "../embedded";
import type { Probe } from "./footprint";

async function measure(kind: string): Promise<Probe> {
  const began = performance.now();
  const red = await startEmbedded({ withPack: !kind.endsWith("bare") });
  const startMs = performance.now() - began;
  if (kind === "idle-bare") await pause(30_000);
  if (!kind.startsWith("device")) return { startMs, rss: process.memoryUsage.rss() };
  const { feedDevices, predictingChain } = await import("./devices.js");
  const { live } = await predictingChain(red);
  // The compiler works hard for the first minute, which is not what a gateway pays for days.
  await feedDevices(live, 10, kind === "device-by-line", () => pause(10_000));
  const { cpu } = await feedDevices(live, 1, kind === "device-by-line", () => pause(30_000), false);
  return { startMs, cpu, rss: process.memoryUsage.rss() };
}

void measure(process.argv[2]).then((result) =>
  process.stdout.write(JSON.stringify(result), () => process.exit()),
);
