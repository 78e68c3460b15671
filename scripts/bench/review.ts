import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Takes } from "../../src/store/takes/takes";
import { judge, megabytes } from "./report";
import { simulatedTake } from "./study-chain";

export async function reviewMemory(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "pulse-"));
  try {
    const { take } = await new Takes(folder).add(simulatedTake(4 * 3600));
    const probe = [join(__dirname, "review-probe.js"), folder, "evening", take.id];
    const bytes = Number(execFileSync(process.execPath, probe, { encoding: "utf8" }));
    judge(
      bytes <= 400 * 2 ** 20,
      `opening a four-hour take and correcting it three times: at most ${megabytes(bytes)} in the process (limit 400)`,
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}
