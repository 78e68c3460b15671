import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { readRecordFile, type Signal } from "../../src";
import { differences, mean, median } from "../../src/core/maths/descriptive";
import { mapValues } from "../../src/core/objects";
import type { Embedded } from "../embedded";
import { printTable } from "./print";

interface Reference {
  rate: number;
  beats: number[];
  windows: { channel: string; start: number; bpm: number; resting: boolean }[];
}

interface Scored {
  bpm: number;
  resting: boolean;
  isTunedOn: boolean;
  isEcgSound: boolean;
  rates: Record<string, number | null>;
}

const WINDOW_SECONDS = 10;
const EVERY_SECONDS = 2;
const SENSOR = "p2";
const RIGHT_BPM = 5;
const WRONG_BPM = 10;
/** No runner's interval is this far from the median of its window, so the ECG has a missed or a false beat there. */
const MOST_INTERVAL_CHANGE = 0.25;

const GROUPS: Record<string, (window: Scored) => boolean> = {
  "Moving, all windows": ({ resting }) => !resting,
  "Moving, sound ECG, people tuned on": (window) => !window.resting && window.isEcgSound && window.isTunedOn,
  "Moving, sound ECG, other people": (window) => !window.resting && window.isEcgSound && !window.isTunedOn,
  "At rest, people tuned on": ({ resting, isTunedOn }) => resting && isTunedOn,
  "At rest, other people": ({ resting, isTunedOn }) => resting && !isTunedOn,
};

function isSound(beats: readonly number[], start: number): boolean {
  const intervals = differences(beats.filter((time) => time >= start && time < start + WINDOW_SECONDS));
  return intervals.every((interval) => Math.abs(interval / median(intervals) - 1) < MOST_INTERVAL_CHANGE);
}

function windowOf(record: Signal, start: number): Signal {
  const [first, end] = [start * record.rate, (start + WINDOW_SECONDS) * record.rate];
  return { ...record, start, channels: mapValues(record.channels, (samples) => samples.slice(first, end)) };
}

function row(windows: readonly Scored[], method: string): Record<string, string> {
  const errors = windows.flatMap(({ bpm, rates }) =>
    rates[method] === null ? [] : Math.abs(rates[method] - bpm),
  );
  const percent = (count: number, of: number): string => `${((100 * count) / of).toFixed(1)}%`;
  return {
    method,
    "given a rate": percent(errors.length, windows.length),
    "right rate": percent(errors.filter((error) => error <= RIGHT_BPM).length, windows.length),
    "mean error": mean(errors).toFixed(1),
    "of those given, wrong": percent(errors.filter((error) => error > WRONG_BPM).length, errors.length),
  };
}

export async function validateMotion(red: Embedded, data: string): Promise<void> {
  const { tracked, plain } = await red.deploy({
    tracked: ["bandpass", "track", "peak-detect"],
    plain: ["bandpass", "peak-detect"],
  });
  const all: Scored[] = [];
  for (const [index, name] of readdirSync(join(data, "motion")).sort().entries()) {
    const path = join(data, "wrist", name);
    const { rate, beats, windows }: Reference = JSON.parse(
      readFileSync(path.replace(/csv$/, "json"), "utf8"),
    );
    const optical = await readRecordFile(path, { rate });
    const { channels: axes } = await readRecordFile(join(data, "motion", name), { rate });
    const record: Signal = {
      ...optical,
      channels: { ...optical.channels, ...axes },
      roles: mapValues(axes, () => "motion" as const),
    };
    const { track } = await tracked.ask<Signal>({ payload: record });
    const scored = windows.filter(({ channel }) => channel === SENSOR);
    const last = Math.max(...scored.map(({ start }) => start));
    for (let start = 0; start <= last; start += EVERY_SECONDS) {
      const live = await tracked.ask<Signal>({
        topic: name,
        payload: { ...windowOf(record, start), live: true },
      });
      const window = scored.find((each) => each.start === start);
      if (!window) continue;
      const alone = await tracked.ask<Signal>({ payload: windowOf(optical, start) });
      const untracked = await plain.ask<Signal>({ payload: windowOf(optical, start) });
      all.push({
        ...window,
        isTunedOn: index % 2 === 0,
        isEcgSound: isSound(beats, start),
        rates: {
          "track, whole record": track!.find(({ time }) => time === start + WINDOW_SECONDS / 2)!.bpm,
          "track, live": live.features.tracked_rate_bpm,
          "peak-detect after it": live.features[`${SENSOR}_rate_bpm`],
          "track, one window, no accelerometer": alone.features.tracked_rate_bpm,
          "peak-detect after that": alone.features[`${SENSOR}_rate_bpm`],
          "peak-detect alone": untracked.features[`${SENSOR}_rate_bpm`],
        },
      });
    }
  }
  for (const [title, belongs] of Object.entries(GROUPS)) {
    const group = all.filter(belongs);
    printTable(
      `${title} (${group.length} windows)`,
      Object.keys(all[0].rates).map((method) => row(group, method)),
    );
  }
}
