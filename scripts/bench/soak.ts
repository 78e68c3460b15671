import { createHook } from "node:async_hooks";
import { readdirSync } from "node:fs";
import { setImmediate as nextTurn, setTimeout as pause } from "node:timers/promises";
import { range } from "../../src/core/objects";
import { type Embedded, type StageSpec, startEmbedded } from "../embedded";
import { serialLines } from "./devices";
import { heapAfterCollecting, judge, megabytes } from "./report";

const RATE = 100,
  VISIT_SECONDS = 120,
  REDEPLOYS = 200;
const MOST_GROWTH = 4 * 2 ** 20;

/** Twenty-four hours of signal, as fast as it goes. A new topic comes every two minutes, and half of them never say that they have ended. */
async function day(red: Embedded): Promise<void> {
  const chains = await red.deploy({
    records: [
      ["source", { rate: RATE }],
      "bandpass",
      "peak-detect",
      "apg-features",
      "ber",
      "classify",
      ["display", { view: "text" }],
    ],
    blocks: [["source", { rate: RATE, output: 1 }], "bandpass", "peak-detect", "display"],
  });
  const lines = serialLines(VISIT_SECONDS, { rate: RATE, names: ["pulse"], hum: 0 });
  const pieces = range(VISIT_SECONDS / 2).map((piece) =>
    lines.slice(2 * RATE * piece, 2 * RATE * (piece + 1)).join(""),
  );
  const realNow = performance.now.bind(performance);
  let simulatedMs = 0,
    early = 0;
  performance.now = () => realNow() + simulatedMs;
  for (let visit = 0; visit < 86_400 / VISIT_SECONDS; visit++) {
    for (const payload of pieces) {
      for (const chain of Object.values(chains))
        chain.send({ topic: visit, payload, complete: visit % 2 === 0 && payload === pieces.at(-1) });
      simulatedMs += 2000;
      await nextTurn();
    }
    if (visit === 7200 / VISIT_SECONDS - 1) early = await pause(500).then(heapAfterCollecting);
  }
  await pause(500);
  performance.now = realNow;
  const growth = heapAfterCollecting() - early;
  judge(
    growth < MOST_GROWTH,
    `a simulated day with 720 topics: the heap changes by ${megabytes(growth)} from hour 2 to hour 24`,
  );
}

async function redeploys(red: Embedded): Promise<void> {
  const timers = new Set<number>();
  createHook({
    init(id, type) {
      if (type === "Timeout") timers.add(id);
    },
    destroy(id) {
      timers.delete(id);
    },
  }).enable();
  const rows = range(40).map((row) => ({ label: row % 2, x: Math.sin(row) }));
  const live: StageSpec = ["source", { mode: "simulate", output: 1 }];
  async function cycles(count: number): Promise<number[]> {
    for (let cycle = 0; cycle < count; cycle++) {
      const { device, training } = await red.deploy({
        shown: [live, "bandpass", "peak-detect", ["display", { perSecond: 0.1 }]],
        recorded: [live, "recorder"],
        device: [["source", { rate: RATE }]],
        training: [["classify", { classifier: "network", permutations: 10_000 }]],
      });
      device.send({ payload: "512\n" });
      training.send({ payload: rows });
      await pause(250);
    }
    await red.deploy({});
    await pause(1500);
    return [
      heapAfterCollecting(),
      timers.size,
      ...["task", "fd"].map((kind) => readdirSync(`/proc/self/${kind}`).length),
    ];
  }
  const before = await cycles(20);
  const [growth, ...left] = (await cycles(REDEPLOYS)).map((value, index) => value - before[index]);
  judge(
    growth < MOST_GROWTH && left.every((count) => count <= 0),
    `${REDEPLOYS} redeploys while streaming, recording and training: the heap changes by ${megabytes(growth)}; timers, threads and open files by ${left.join(", ")}`,
  );
}

export async function soak(): Promise<void> {
  const red = await startEmbedded();
  await day(red);
  await redeploys(red);
}
