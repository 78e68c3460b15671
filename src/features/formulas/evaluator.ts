import { once } from "node:events";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { messageOf, PulseError } from "../../core/errors";
import { Queue } from "../../core/queue";
import type { Formula } from "./formula";

const INPUTS_AT_ONCE = 200;
const LONGEST_SECONDS = 3;
const HEAP_MEGABYTES = 64;

/** Works formulas out in a thread of its own, which can be stopped whatever an expression does. */
export class Evaluator {
  private worker?: Worker;
  private isClosed = false;
  private readonly queue = new Queue();

  /** `jsonataPath` is the file of the JSONata library to use. */
  constructor(private readonly jsonataPath: string) {}

  /** One value for each input. It is null where the expression gives nothing. */
  async evaluate(formula: Formula, inputs: readonly object[]): Promise<(number | null)[]> {
    const values: (number | null)[] = [];
    for (let from = 0; from < inputs.length; from += INPUTS_AT_ONCE) {
      const some = inputs.slice(from, from + INPUTS_AT_ONCE);
      values.push(...(await this.queue.run(() => this.ask(formula, some))));
    }
    return values;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.queue.idle();
    await this.stop();
  }

  private async stop(): Promise<void> {
    const { worker } = this;
    this.worker = undefined;
    await worker?.terminate();
  }

  private async ask({ name, expression }: Formula, inputs: object[]): Promise<(number | null)[]> {
    if (this.isClosed) return inputs.map(() => null);
    if (!this.worker) {
      this.worker = new Worker(join(__dirname, "evaluator-thread.js"), {
        workerData: this.jsonataPath,
        resourceLimits: { maxOldGenerationSizeMb: HEAP_MEGABYTES },
      });
      await once(this.worker, "message");
    }
    const signal = AbortSignal.timeout(1000 * LONGEST_SECONDS);
    this.worker.postMessage({ expression, inputs });
    const [{ values, problem }] = await once(this.worker, "message", { signal }).catch(
      async (error: unknown) => {
        await this.stop();
        return [{ problem: signal.aborted ? `it was stopped after ${LONGEST_SECONDS} s` : messageOf(error) }];
      },
    );
    if (problem === undefined) return values;
    throw new PulseError(
      "bad formula",
      `The formula "${name}" failed: ${problem}. Correct it in the formula node.`,
    );
  }
}
