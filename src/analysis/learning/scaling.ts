import { mean, median } from "../../core/maths/descriptive";

/** For each feature: what stands in for a missing value, and how it is standardised. */
export interface Scaling {
  fill: number[];
  centre: number[];
  spread: number[];
}

export function fitScaling(x: readonly number[][]): Scaling {
  const scaling: Scaling = { fill: [], centre: [], spread: [] };
  for (let feature = 0; feature < x[0].length; feature++) {
    const column = x.map((row) => row[feature]);
    const fill = median(column.filter(Number.isFinite)) || 0;
    const filled = column.map((value) => (Number.isNaN(value) ? fill : value));
    const centre = mean(filled);
    const spread = Math.sqrt(mean(filled.map((value) => (value - centre) ** 2)));
    scaling.fill.push(fill);
    scaling.centre.push(centre);
    scaling.spread.push(spread > 1e-12 * Math.abs(centre) ? spread : 1);
  }
  return scaling;
}

export const scaleRow = ({ fill, centre, spread }: Scaling, row: readonly number[]): number[] =>
  row.map(
    (value, feature) => ((Number.isNaN(value) ? fill[feature] : value) - centre[feature]) / spread[feature],
  );
