import type MlSvm from "ml-svm";
import { messageOf, PulseError } from "../../../core/errors";
import type { Random } from "../../../core/random";

/** The multipliers and the bias as ml-svm finds them, with nothing done to them afterwards. */
export function solveWithMlSvm(
  { rows, signs, bounds }: { rows: number[][]; signs: number[]; bounds: number[] },
  { type, gamma, degree }: { type: string; gamma: number; degree: number },
  random: Random,
): { alphas: number[]; bias: number } {
  if (bounds.some((bound) => bound !== bounds[0]))
    throw new PulseError(
      "solver cannot weigh",
      "ml-svm cannot weigh classes of unequal size. Choose the other solver, or do not balance the classes.",
    );
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  const Machine = require("ml-svm") as typeof MlSvm;
  const polynomial =
    type === "linear" ? { degree: 1, scale: 1, constant: 0 } : { degree, scale: gamma, constant: 1 };
  const machine = new Machine({
    C: bounds[0],
    kernel: type === "rbf" ? "rbf" : "polynomial",
    kernelOptions: type === "rbf" ? { sigma: Math.sqrt(1 / (2 * gamma)) } : polynomial,
    whitening: false,
    random: random.uniform,
  });
  try {
    machine.train(rows, signs);
  } catch (error) {
    throw new PulseError(
      "solver gave up",
      `ml-svm gave up (${messageOf(error)}). Lower the cost, or choose the other solver.`,
    );
  }
  const alphas = signs.map(() => 0);
  machine.supportVectors().forEach((row, index) => (alphas[row] = machine.alphas[index]));
  return { alphas, bias: machine.b };
}
