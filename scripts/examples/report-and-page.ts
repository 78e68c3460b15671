import type { Box } from "./box";
import type { Flow } from "./flow";

export interface Ending {
  /** They go into the report and onto the page. */
  results: Box[];
  /** These outputs only go onto the page. The first stands in the last row. */
  shown: [box: Box, output: number][];
}

/** Ends a study's last group, to the right of its results. Gives the junction of all that the page shows. */
export function reportAndPage(
  flow: Flow,
  { title, study = "study", results, shown }: Ending & { title: string; study?: string },
): Box {
  const column = Math.max(...results.map(({ cell }) => cell.column)) + 1;
  const lastRow = shown[0][0].cell.row;
  flow.moveTo(0, column + 1);
  const errors = flow.node("catch", "errors", { scope: null, uncaught: false });
  flow.moveTo(1, column);
  const allResults = flow.junction("results");
  const report = flow.pulse("report", { title, fileName: "{study}", collect: true });
  flow.moveTo(lastRow, column + 1);
  const allShown = flow.junction("shown");
  const page = flow.pulse("review", { study }, "to the page");
  for (const result of results) result.to(allResults);
  allResults.to(report, page);
  allResults.to(allShown, page);
  for (const [box, output] of shown) box.from(output, allShown);
  errors.to(page);
  return allShown;
}
