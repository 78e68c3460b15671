import type MlSvm from "ml-svm";
import type { Random } from "../../random";
import { dot } from "./classifier";

/** Above this many rows ml-svm is too slow to search a grid with; docs/accuracy-and-speed.md has the measurement. */
export const ML_SVM_ROWS = 60;

/** ml-svm's multipliers for an RBF machine, or undefined where it gives up or leaves the feasible set. */
export function mlSvmMultipliers(
  rows: number[][],
  signs: number[],
  { cost, gamma }: { cost: number; gamma: number },
  random: Random,
): number[] | undefined {
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  const Machine = require("ml-svm") as typeof MlSvm;
  const kernelOptions = { sigma: Math.sqrt(1 / (2 * gamma)) };
  const machine = new Machine({
    C: cost,
    kernel: "rbf",
    kernelOptions,
    whitening: false,
    alphaTol: 0,
    maxPasses: 3,
    maxIterations: 200,
    random: random.uniform,
  });
  try {
    machine.train(rows, signs);
  } catch {
    return undefined;
  }
  const alphas = signs.map(() => 0);
  machine.supportVectors().forEach((row, index) => (alphas[row] = machine.alphas[index]));
  return alphas.every((alpha) => alpha <= cost + 1e-9) && Math.abs(dot(alphas, signs)) < 1e-9
    ? alphas
    : undefined;
}
