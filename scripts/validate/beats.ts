import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Signal } from "../../src";
import { maximum, mean, minimum } from "../../src/core/maths/descriptive";
import type { Embedded } from "../embedded";
import { beatScore, type Reference } from "./beat-score";
import { printTable } from "./print";

const readJson = <Content>(path: string): Content => JSON.parse(readFileSync(path, "utf8"));

export async function validateBeats(red: Embedded, data: string): Promise<void> {
  const { whole, live, windows } = await red.deploy({
    windows: [["source", { fileOutput: "windows", everySeconds: 10 }], "bandpass", "peak-detect"],
    whole: ["source", "bandpass", "peak-detect"],
    live: [["source", { output: 1 }], "bandpass", "peak-detect"],
  });
  const peersFile = join(data, "peer-scores.json");
  const peers = existsSync(peersFile) ? readJson<Record<string, Record<string, number>>>(peersFile) : {};
  const rows = [];
  for (const set of readdirSync(join(data, "beats"))) {
    const scores: Record<"whole" | "live" | "good" | "rated", number[]> = {
      whole: [],
      live: [],
      good: [],
      rated: [],
    };
    for (const name of readdirSync(join(data, "beats", set)).filter((file) => file.endsWith(".csv"))) {
      const filename = join(data, "beats", set, name);
      const reference = readJson<Reference>(filename.replace(/csv$/, "json"));
      const beats = (await whole.ask<Signal>({ filename, rate: reference.rate })).beats!.pulse;
      const blocks = await live.collect(
        { payload: readFileSync(filename), rate: reference.rate, complete: true },
        ({ complete }) => complete === true,
      );
      scores.whole.push(
        beatScore(
          beats.map(({ peak }) => peak),
          reference,
        ),
      );
      scores.live.push(
        beatScore(
          blocks.flatMap(({ payload }) => (payload as Signal).beats!.pulse.map(({ peak }) => peak)),
          reference,
        ),
      );
      const pieces = await windows.collect(
        { filename, rate: reference.rate },
        ({ complete }) => complete === true,
      );
      scores.rated.push(
        100 * mean(pieces.map(({ payload }) => Number((payload as Signal).features.pulse_rate_bpm !== null))),
      );
      scores.good.push(100 * mean(beats.map(({ good }) => Number(good))));
    }
    const best = maximum(Object.values(peers[set] ?? {}));
    rows.push({
      set,
      records: scores.whole.length,
      F1: mean(scores.whole).toFixed(2),
      "best peer": best ? best.toFixed(2) : "",
      "fewer errors":
        best < 100 ? `${Math.round(100 * (1 - (100 - mean(scores.whole)) / (100 - best)))}%` : "",
      lowest: minimum(scores.whole).toFixed(1),
      "F1 live": mean(scores.live).toFixed(2),
      "marked good": `${mean(scores.good).toFixed(0)}%`,
      "10 s windows with a rate": `${mean(scores.rated).toFixed(0)}%`,
    });
  }
  printTable("Beats", rows);
}
