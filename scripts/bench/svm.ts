import MlSvm from "ml-svm";
import { readTable, type Row, runStudy } from "../../src";
import { range } from "../../src/core/objects";
import { seededRandom } from "../../src/core/random";
import { judge, tell } from "./report";

const FEATURES = 48;
/** The search has 3 inner folds, in each of the default 10 folds and once more on all rows. */
const FITS_A_POINT = 3 * 11;

export function wideTable(): Row[] {
  const random = seededRandom(1);
  return range(600).map((row) => ({
    label: row % 2,
    ...Object.fromEntries(
      range(FEATURES).map((feature) => [
        `f${feature}`,
        random.normal() + (feature < 12 ? 0.5 * (row % 2) : 0),
      ]),
    ),
  }));
}

export async function svm(): Promise<void> {
  const rows = wideTable();
  let began = performance.now();
  runStudy(readTable(rows), { search: true });
  const seconds = (performance.now() - began) / 1000;
  judge(
    seconds < 60,
    `a nested 20-point SVM search on 600 × ${FEATURES}: ${seconds.toFixed(1)} s (limit 60)`,
  );

  const inner = rows.slice(0, 360);
  const grid = [0.25, 1, 4, 16, 64].flatMap((C) =>
    [1 / 16, 1 / 4, 1, 4].map((factor) => ({ C, gamma: factor / FEATURES })),
  );
  began = performance.now();
  const outside = grid.filter(({ C, gamma }) => {
    const machine = new MlSvm({
      C,
      kernel: "rbf",
      kernelOptions: { sigma: Math.sqrt(0.5 / gamma) },
      whitening: false,
      random: seededRandom(1).uniform,
    });
    machine.train(
      inner.map(({ label, ...features }) => Object.values(features) as number[]),
      inner.map(({ label }) => (label ? 1 : -1)),
    );
    return machine.alphas.some((alpha) => alpha > C * 1.001 || alpha < 0);
  });
  const once = (performance.now() - began) / 1000;
  tell(
    `ml-svm alone takes ${once.toFixed(1)} s for the grid on one inner fold, so about ${(FITS_A_POINT * once).toFixed(0)} s in all; at ${outside.length} points a multiplier exceeds C`,
  );
}
