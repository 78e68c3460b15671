import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { median } from "../../src/stats/descriptive";
import { judge, megabytes, tell } from "./report";

export interface Probe {
  startMs: number;
  rss: number;
  cpu?: number;
}

const probe = (kind: string): Probe =>
  JSON.parse(
    execFileSync(process.execPath, [join(__dirname, "footprint-probe.js"), kind], { encoding: "utf8" }),
  );

export async function footprint(): Promise<void> {
  const starts = Array.from({ length: 7 }, () => probe("start").startMs - probe("start-bare").startMs);
  judge(median(starts) < 300, `the pack adds ${median(starts).toFixed(0)} ms to start-up (limit 300)`);
  const [idle, chunked, byLine] = ["idle-bare", "device", "device-by-line"].map(probe);
  judge(
    chunked.cpu! < 0.02,
    `one device, 20 ms of text a message: ${(100 * chunked.cpu!).toFixed(1)}% of a core (limit 2)`,
  );
  tell(`one message a sample: ${(100 * byLine.cpu!).toFixed(1)}% of a core`);
  const above = Math.max(chunked.rss, byLine.rss) - idle.rss;
  judge(
    above < 40 * 2 ** 20,
    `one device: ${megabytes(above)} above an idle Node-RED without the pack, which takes ${megabytes(idle.rss)} (limit 40)`,
  );
}
