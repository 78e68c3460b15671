// Reviews a stored take in a fresh process, as the page would, and prints the process's peak memory in bytes.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { startEmbedded } from "../embedded";
import { studyChain } from "./study-chain";

const EDITS = 3;

async function review(storedIn: string, study: string, takeId: string): Promise<number> {
  const red = await startEmbedded();
  cpSync(storedIn, join(red.userDir, "pulse", "studies", study), { recursive: true });
  await red.deploy({ review: studyChain(study) });
  const api = `${await red.listen()}/pulse/${study}/api`;
  async function ask(path: string, options?: RequestInit): Promise<void> {
    const response = await fetch(`${api}/${path}`, options);
    const { error, problem } = (await response.json()) as { error?: string; problem?: string };
    if (error ?? problem) throw new Error(error ?? problem);
  }
  async function look(): Promise<void> {
    await ask(`takes/${takeId}`);
    for (const seconds of [10, 600, 14_400]) await ask(`takes/${takeId}/trace?from=0&to=${seconds}`);
  }
  await look();
  for (let edit = 1; edit <= EDITS; edit++) {
    const payload = { takeId, edits: { exclude: [{ from: 100, to: 100 + 10 * edit }] } };
    await ask("actions", { method: "POST", body: JSON.stringify({ action: "update", payload }) });
    await look();
  }
  return 1024 * process.resourceUsage().maxRSS;
}

void review(process.argv[2], process.argv[3], process.argv[4]).then((bytes) =>
  process.stdout.write(String(bytes), () => process.exit()),
);
