import { simulate } from "../../src";
import { mapValues } from "../../src/core/objects";
import { startEmbedded } from "../embedded";
import { judge, tell } from "./report";

const RATE = 500;
const SECONDS = 600;
const WINDOW_SECONDS = 10;
const EVERY_SECONDS = 2;
const MOST_PERCENT = 1;

export async function track(): Promise<void> {
  const names = ["a", "b", "c"];
  const { record } = simulate({ seconds: SECONDS, rate: RATE, names, steps: 2, accelerometer: true });
  const { chain } = await (await startEmbedded()).deploy({ chain: ["track"] });
  let microseconds = 0;
  for (let start = 0; start + WINDOW_SECONDS <= SECONDS; start += EVERY_SECONDS) {
    const channels = mapValues(record.channels, (x) =>
      x.slice(start * RATE, (start + WINDOW_SECONDS) * RATE),
    );
    const before = process.cpuUsage();
    await chain.ask({ payload: { ...record, start, channels, live: true } });
    const { user, system } = process.cpuUsage(before);
    microseconds += user + system;
  }
  const percent = (100 * microseconds) / 1e6 / (SECONDS - WINDOW_SECONDS);
  judge(
    percent < MOST_PERCENT,
    `track, live on three sensors and three axes at ${RATE} Hz: ${percent.toFixed(2)}% of a core (limit ${MOST_PERCENT})`,
  );
  const began = performance.now();
  await chain.ask({ payload: record });
  tell(`the same ${SECONDS / 60} minutes as one record: ${(performance.now() - began).toFixed(0)} ms`);
}
