/** As Markdown, so that it can go into the docs as it is. */
export function printTable(title: string, rows: Record<string, string | number>[]): void {
  const line = (cells: unknown[]): string => `| ${cells.join(" | ")} |`;
  const names = Object.keys(rows[0]);
  console.log(
    [
      `\n${title}\n`,
      line(names),
      line(names.map(() => "---")),
      ...rows.map((row) => line(Object.values(row))),
    ].join("\n"),
  );
}
