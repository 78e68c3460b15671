import { monitorEventLoopDelay } from "node:perf_hooks";
import { setTimeout as pause } from "node:timers/promises";
import { type Signal, simulate } from "../../src";
import type { Chain, Embedded, StageSpec } from "../embedded";

const RATE = 500,
  TICK_MS = 20,
  LOOP_SECONDS = 10;
const NAMES = ["vata", "pitta", "kapha"];
const MEASURING: StageSpec[] = [
  ["source", { rate: RATE, names: NAMES.join() }],
  "notch",
  "bandpass",
  "peak-detect",
  "apg-features",
  "ber",
];
const MODEL: StageSpec = ["classify", { model: "bench" }];

export function serialLines(seconds: number, options: object = {}): string[] {
  const channels = Object.values(
    simulate({
      seconds,
      rate: RATE,
      names: NAMES,
      offset: 400,
      gains: [300, 250, 200],
      hum: 0.05,
      ...options,
    }).record.channels,
  );
  return channels[0].map((_, i) => `${channels.map((samples) => Math.round(samples[i])).join()}\r\n`);
}

/** From serial text to a prediction, once `trainModel` has run in the same user folder. */
export const LIVE_CHAIN = [...MEASURING, MODEL];

export async function trainModel(red: Embedded): Promise<void> {
  const { measure, train } = await red.deploy({ measure: MEASURING, train: ["fdr-select", MODEL] });
  const rows = [];
  for (let seed = 0; seed < 20; seed++) {
    const { features } = await measure.ask<Signal>({
      topic: seed,
      // Live windows begin anywhere in a beat, and a model that has not seen that would abstain.
      payload: serialLines(11, { seed, tidal: 0.35 + 0.3 * (seed % 2) })
        .slice(25 * seed)
        .slice(0, 10 * RATE)
        .join(""),
    });
    rows.push({ label: seed % 2, ...features });
  }
  await train.ask({ payload: rows });
}

export interface Load {
  cpu: number;
  p99: number;
  longest: number;
  predictions: number;
  expected: number;
}

interface Feeding {
  count: number;
  /** Whether each sample is a message of its own, as a serial in node that splits on newlines sends them. */
  byLine?: boolean;
  warmUpMs?: number;
  watchesDelay?: boolean;
}

/** Feeds devices in real time, out of step with each other, and measures once their windows are full. */
export async function feedDevices(
  chain: Chain,
  { count, byLine = true, warmUpMs = 4000, watchesDelay = true }: Feeding,
  measureFor: () => Promise<unknown>,
): Promise<Load> {
  const lines = serialLines(LOOP_SECONDS, { variability: 0, breathing: 0 });
  const perTick = (RATE * TICK_MS) / 1000;
  const pieces = Array.from({ length: lines.length / perTick }, (_, tick) =>
    lines.slice(tick * perTick, (tick + 1) * perTick),
  ).map((group) => (byLine ? group : [group.join("")]));
  const devices = Array.from({ length: count }, (_, index) => ({
    topic: `${count} ${byLine} ${index}`,
    // From 8 to 10 s, so that the first windows come in turn and not all at once.
    lead: 400 + Math.floor((100 * index) / count),
    sent: 0,
  }));
  const sendUpTo = (tick: number): void => {
    for (const device of devices)
      while (device.sent < device.lead + tick)
        for (const payload of pieces[device.sent++ % pieces.length])
          chain.send({ topic: device.topic, payload });
  };
  let predictions = 0;
  chain.listen(
    ({ payload }) =>
      (predictions += Number(typeof (payload as Signal | undefined)?.prediction?.label === "string")),
  );
  sendUpTo(0);
  const began = performance.now();
  const timer = setInterval(() => sendUpTo(Math.floor((performance.now() - began) / TICK_MS)), TICK_MS);
  await pause(warmUpMs);

  const delays = monitorEventLoopDelay({ resolution: 5 });
  const [from, cpuBefore] = [performance.now(), process.cpuUsage()];
  predictions = 0;
  // Watching the delay wakes the process 200 times a second, which would count against a single device.
  if (watchesDelay) delays.enable();
  await measureFor();
  delays.disable();
  clearInterval(timer);
  const [ms, { user, system }] = [performance.now() - from, process.cpuUsage(cpuBefore)];
  const load = {
    cpu: (user + system) / 1000 / ms,
    p99: delays.percentile(99) / 1e6,
    longest: delays.max / 1e6,
    predictions,
    expected: (count * ms) / 2000,
  };
  for (const { topic } of devices) chain.send({ topic, reset: true });
  return load;
}
