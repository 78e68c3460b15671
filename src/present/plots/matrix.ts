import { Chart, colour } from "./chart";
import { type Drawn, drawn } from "./plot";

export function paintMatrix(
  chart: Chart,
  matrix: number[][],
  shade: (value: number, row: number) => number,
  label: (value: number) => string,
): Drawn {
  matrix.forEach((values, row) =>
    values.forEach((value, column) => {
      chart
        .rectangle(
          [column - 0.48, row - 0.47],
          [column + 0.48, row + 0.47],
          value < 0 ? colour(1) : colour(0),
          0.05 + 0.7 * (shade(value, row) || 0),
        )
        .label([column, row], label(value));
    }),
  );
  return drawn(chart);
}
