import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { startEmbedded } from "../embedded";
import { feedDevices, predictingChain, serialLines } from "./devices";
import { judge } from "./report";
import { wideTable } from "./svm";

const RATE = 250,
  LONGEST_DELAY_MS = 100;

function writeEightHours(path: string): void {
  const lines = serialLines(600, { rate: RATE, names: ["pulse"] });
  appendFileSync(path, "time_ms,pulse\r\n");
  for (let part = 0; part < 48; part++)
    appendFileSync(path, lines.map((line, i) => `${4 * (part * lines.length + i)},${line}`).join(""));
}

export async function neighbours(): Promise<void> {
  const red = await startEmbedded();
  const filename = join(red.userDir, "night.csv");
  writeEightHours(filename);
  const { live, windows, whole, training } = await predictingChain(red, {
    windows: [
      ["source", { fileOutput: "windows", windowSeconds: 60, everySeconds: 60 }],
      "bandpass",
      "peak-detect",
      "variability",
      ["display", { view: "text" }],
    ],
    whole: ["source"],
    training: ["fdr-select", ["classify", { search: true, folds: 5 }]],
  });
  const rows = wideTable();
  const jobs = {
    "analysing an eight-hour file in windows": () =>
      windows.collect({ filename }, ({ complete }) => complete === true),
    "reading it as one record": () => whole.ask({ filename }),
    "training with a grid search on 600 × 48": () => training.ask({ payload: rows }),
  };
  for (const [name, job] of Object.entries(jobs)) {
    const { longest, expected } = await feedDevices(live, 1, true, job);
    judge(
      longest <= LONGEST_DELAY_MS,
      `${name} (${(2 * expected).toFixed(0)} s) delays a live stream by at most ${longest.toFixed(0)} ms (limit ${LONGEST_DELAY_MS})`,
    );
  }
}
