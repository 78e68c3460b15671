import { counted } from "../text";
import { type Decimal, isComment, isMissing, parseClock, parseNumber } from "./cells";
import { filledWidth, isBlankRow, type Layout } from "./table-layout";
import type { Columns } from "./time-grid";

export const cellReader = (kind: Layout["kinds"][number], decimal: Decimal): ((cell: string) => number) =>
  kind === "clock" ? parseClock : (cell) => parseNumber(cell, decimal);

/**
 * The numbers of some columns, the time column first if `timed`. A damaged row among the samples is a
 * missing sample; damaged rows after the last good one, such as a footer or half a line, are left out.
 */
export async function* rowValues(
  batches: AsyncIterable<string[][]>,
  {
    layout,
    decimal,
    indices,
    timed,
    notes,
  }: { layout: Layout; decimal: Decimal; indices: number[]; timed: boolean; notes: string[] },
): AsyncGenerator<Columns> {
  const readers = indices.map((column) => cellReader(layout.kinds[column], decimal));
  const valued = layout.kinds.flatMap((kind, column) => (kind === "other" ? [] : column));
  const width = valued.at(-1)! + 1;
  const values = indices.map(() => 0);
  const isHeading = (row: string[]): boolean =>
    indices.every((column) => row[column]?.trim() === layout.columns[column]);
  // A word where the first value belongs makes a row a remark, such as "Total", even if numbers follow.
  const isRemark = (row: string[]): boolean =>
    !isMissing(row[valued[0]] ?? "") &&
    Number.isNaN(cellReader(layout.kinds[valued[0]], decimal)(row[valued[0]]));
  let line = layout.firstRow,
    held = 0,
    unreadable = 0,
    example = "";

  for await (const rows of batches) {
    const columns: Columns = indices.map(() => []);
    for (const row of rows) {
      line++;
      let sound =
        row.length >= width &&
        (row.length <= layout.kinds.length + 1 || filledWidth(row) <= layout.kinds.length + 1);
      let whole = sound;
      for (let k = 0; k < indices.length; k++)
        if (Number.isNaN((values[k] = readers[k](row[indices[k]])))) whole = false;
      if (!whole || (indices[0] !== valued[0] && isRemark(row))) {
        if (isBlankRow(row) || isComment(row[0]) || isHeading(row)) continue;
        sound &&= !isRemark(row) && !(timed && Number.isNaN(values[0]));
        if (!sound || indices.some((column, k) => Number.isNaN(values[k]) && !isMissing(row[column]))) {
          unreadable++;
          example ||= `line ${line}: "${row.join(" ").trim().slice(0, 40)}"`;
        }
        if (!sound) {
          if (!timed) held++;
          continue;
        }
      }
      for (; held > 0; held--) for (const column of columns) column.push(NaN);
      for (let k = 0; k < indices.length; k++) columns[k].push(values[k]);
    }
    yield columns;
  }
  if (unreadable)
    notes.push(
      `${counted(unreadable, "row")} could not be read as numbers (first at ${example}); among the samples they are gaps`,
    );
}
