import { createRequire } from "node:module";
import { parentPort, workerData } from "node:worker_threads";

interface Compiled {
  evaluate(input: object): Promise<unknown>;
}

const jsonata = createRequire(__filename)(workerData as string) as (expression: string) => Compiled;
/** JSONata's codes for a result that is not finite, and for the root or the power of what has none. */
const NO_NUMBER = ["D1001", "D3060", "D3061"];

async function valueOf(compiled: Compiled, input: object): Promise<number | null> {
  const value = await compiled
    .evaluate(input)
    .catch((error: { code: string }) => (NO_NUMBER.includes(error.code) ? null : Promise.reject(error)));
  if (value === undefined || value === null) return null;
  if (typeof value !== "number" && typeof value !== "boolean")
    throw new Error(`it gives ${String(JSON.stringify(value)).slice(0, 40)}, which is not a number`);
  return Number.isFinite(Number(value)) ? Number(value) : null;
}

parentPort!.on("message", async ({ expression, inputs }: { expression: string; inputs: object[] }) => {
  try {
    const compiled = jsonata(expression);
    const values = [];
    for (const input of inputs) values.push(await valueOf(compiled, input));
    parentPort!.postMessage({ values });
  } catch (error) {
    parentPort!.postMessage({ problem: (error as Error).message });
  }
});
parentPort!.postMessage("ready");
