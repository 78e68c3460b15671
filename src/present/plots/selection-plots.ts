import { plainName } from "../../features/catalogue";
import { Chart, colour, INK, namedAxis } from "./chart";
import { paintMatrix } from "./matrix";
import { type Drawn, drawn } from "./plot";
import { type StudyPayload } from "./study-payload";

const MOST_RANKED = 16,
  MOST_CORRELATED = 10;
const NEEDS_SELECTION = { lacks: "Needs an fdr-select node before it" };

export function ranking({ selection, simulated }: StudyPayload): Drawn {
  if (!selection) return NEEDS_SELECTION;
  const { kept, recipe } = selection;
  const best = selection.ranking.slice(0, MOST_RANKED);
  const byFdr = recipe.method === "fdr";
  const chart = new Chart({
    title: `FDR of the best ${best.length} of ${selection.ranking.length} features`,
    simulated,
    height: Math.max(80, 15 * best.length),
    x: {
      label: "Fisher's discriminant ratio",
      range: [0, 1.05 * Math.max(best[0].fdr, recipe.threshold, 0.01)],
    },
    y: namedAxis(
      "",
      best.map(({ name }) => plainName(name)),
      true,
    ),
    legend: [["kept", colour(0)], ["dropped", colour(1)], ...(byFdr ? [["threshold", INK] as const] : [])],
  });
  best.forEach(({ name, fdr }, rank) =>
    chart.rectangle([0, rank - 0.36], [fdr, rank + 0.36], colour(kept.includes(name) ? 0 : 1)),
  );
  return drawn(byFdr ? chart.guide([recipe.threshold, -0.5], [recipe.threshold, best.length]) : chart);
}

export function correlationMatrix({ selection, simulated }: StudyPayload): Drawn {
  if (!selection) return NEEDS_SELECTION;
  const names = selection.correlation.names.slice(0, MOST_CORRELATED);
  const chart = new Chart({
    title: "Correlation (r) among the best features",
    simulated,
    height: Math.max(80, 22 * names.length),
    x: namedAxis(
      "Rank",
      names.map((_, rank) => String(rank + 1)),
    ),
    y: namedAxis(
      "",
      names.map((name, rank) => `${rank + 1} ${plainName(name)}`),
      true,
    ),
    legend: [
      ["positive", colour(0)],
      ["negative", colour(1)],
    ],
  });
  const matrix = selection.correlation.matrix.slice(0, names.length).map((row) => row.slice(0, names.length));
  return paintMatrix(chart, matrix, Math.abs, (r) =>
    Math.abs(r) > 0.95
      ? String(Math.round(r))
      : r.toFixed(1).replace(/^-0\.0|0(?=\.)/, (found) => (found === "0" ? "" : ".0")),
  );
}
