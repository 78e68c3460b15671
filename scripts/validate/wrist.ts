import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { readRecordFile, type Signal } from "../../src";
import type { Embedded } from "../embedded";
import { printTable } from "./print";

interface Window {
  channel: string;
  start: number;
  bpm: number;
  neurokit: number | null;
  plain: boolean;
  resting: boolean;
}
type Scored = Window & { ours: number | null; quality: number };

const WINDOW_SECONDS = 10;
const RIGHT_BPM = 5;
const WRONG_BPM = 10;
const GROUPS: Record<string, (window: Scored) => boolean> = {
  "with a plain pulse": ({ plain }) => plain,
  "at rest": ({ resting }) => resting,
  "on the treadmill": ({ resting }) => !resting,
  "with a quality of 0.8 or more": ({ quality }) => quality >= 0.8,
};

const percent = (part: unknown[], whole: unknown[]): string =>
  `${((100 * part.length) / whole.length).toFixed(1)}%`;

export async function validateWrist(red: Embedded, data: string): Promise<void> {
  const { chain } = await red.deploy({ chain: ["bandpass", "peak-detect"] });
  const all: Scored[] = [];
  for (const name of readdirSync(join(data, "wrist")).filter((file) => file.endsWith(".csv"))) {
    const path = join(data, "wrist", name);
    const { rate, windows } = JSON.parse(readFileSync(path.replace(/csv$/, "json"), "utf8"));
    const { channels } = await readRecordFile(path, { rate });
    for (const window of windows as Window[]) {
      const pulse = channels[window.channel].slice(
        window.start * rate,
        (window.start + WINDOW_SECONDS) * rate,
      );
      const { features } = await chain.ask<Signal>({
        payload: { kind: "record", rate, channels: { pulse } },
      });
      all.push({ ...window, ours: features.pulse_rate_bpm, quality: features.pulse_quality ?? 0 });
    }
  }
  const rows = Object.entries(GROUPS).map(([name, belongs]) => {
    const group = all.filter(belongs);
    const rated = group.filter(({ ours }) => ours !== null);
    const right = (by: "ours" | "neurokit"): Scored[] =>
      group.filter((window) => Math.abs((window[by] ?? Infinity) - window.bpm) <= RIGHT_BPM);
    return {
      windows: name,
      count: group.length,
      "right rate": percent(right("ours"), group),
      "NeuroKit2 right": percent(right("neurokit"), group),
      "given a rate": percent(rated, group),
      "of those, wrong": percent(
        rated.filter(({ ours, bpm }) => Math.abs(ours! - bpm) > WRONG_BPM),
        rated,
      ),
    };
  });
  printTable("Wrist", rows);
}
