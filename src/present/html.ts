// Every text from a payload passes through escapeHtml here.
import { type Cell, columnsOf, type Row } from "../learning/table";
import { isObject } from "../objects";
import { drawPlot, PLOT_NAMES } from "../plots";
import { describeEdits } from "../signal/edits";
import { isSignal } from "../signal/read-signal";
import { secondsOf } from "../signal/signal";
import { escapeHtml, shortNumber } from "../text";
import { headline } from "./headline";
import type { Shown } from "./payload";
import { tableRows } from "./tables";

const MOST_ROWS = 400,
  MOST_COLUMNS = 12;
const CELL = "padding:2px 8px 2px 0;text-align:left;border-bottom:1px solid #8884";

const cellText = (cell: Cell | undefined): string =>
  escapeHtml(
    cell === null || cell === undefined
      ? "–"
      : cell === true
        ? "yes"
        : cell === false
          ? "no"
          : typeof cell === "number"
            ? shortNumber(cell)
            : cell,
  );

export function htmlTable(rows: readonly Row[], mostRows = MOST_ROWS): string {
  const all = columnsOf(rows),
    columns = all.slice(0, MOST_COLUMNS);
  const line = (tag: string, cells: (Cell | undefined)[]): string =>
    `<tr>${cells.map((cell) => `<${tag} style="${CELL}">${cellText(cell)}</${tag}>`).join("")}</tr>`;
  const body = rows
    .slice(0, mostRows)
    .map((row) =>
      line(
        "td",
        columns.map((name) => row[name]),
      ),
    )
    .join("");
  const cut =
    rows.length > mostRows || all.length > columns.length
      ? `<p>Only the first ${Math.min(rows.length, mostRows)} rows and ${columns.length} columns are shown.</p>`
      : "";
  return rows.length
    ? `<div style="overflow-x:auto"><table style="border-collapse:collapse;width:100%;font-size:13px"><thead>${line("th", columns)}</thead><tbody>${body}</tbody></table></div>${cut}`
    : "";
}

const valueText = (value: unknown): string =>
  typeof value === "number" ? shortNumber(value, 6) : isObject(value) ? JSON.stringify(value) : String(value);

const settingsText = (settings: object): string =>
  Object.entries(settings)
    .filter(([, value]) => value !== null && String(value) !== "")
    .map(([name, value]) => `${name} ${valueText(value)}`)
    .join(", ");

export const htmlList = (items: readonly string[]): string =>
  `<ul>${items.map((item) => `<li>${escapeHtml(item)}</li>`).join("")}</ul>`;

const titled = (heading: string, items: readonly string[]): string =>
  items.length ? `<h3>${heading}</h3>${htmlList(items)}` : "";

function facts(shown: Shown): string[] {
  if (isSignal(shown)) {
    const { dosha, meta, rate, gaps, edits, marks = [] } = shown;
    return [
      `${shortNumber(secondsOf(shown))} s at ${shortNumber(rate, 6)} Hz; gaps: ${gaps.length}`,
      ...Object.entries(meta).map(([name, value]) => `${name}: ${valueText(value)}`),
      ...(describeEdits(edits) ? [`edited: ${describeEdits(edits)}`] : []),
      ...(edits?.exclude ?? []).map(
        ({ from, to }) => `excluded: ${shortNumber(from, 6)} to ${shortNumber(to, 6)} s`,
      ),
      ...marks.map(({ time, text }) => `event at ${shortNumber(time)} s: ${text}`),
      ...(dosha
        ? [
            `dominant by amplitude: ${dosha.dominant ?? "none"}`,
            `by rate: ${settingsText(dosha.byRate) || "none"}`,
            `by P2/P1: ${settingsText(dosha.byShape) || "none"}`,
          ]
        : []),
    ];
  }
  if (shown.kind !== "evaluation") return [];
  const { positive, rows, subjects, parameters, features } = shown;
  return [
    `${rows} rows from ${subjects} subjects`,
    ...(positive ? [`positive class: ${positive}`] : []),
    `parameters: ${settingsText(parameters) || "none"}`,
    `features of the stored model: ${features.join(", ")}`,
  ];
}

/** All that there is to see of one payload: its plots, numbers, notes and processing. */
export function htmlSection(shown: Shown, { wide = false }: { wide?: boolean } = {}): string {
  const figures = PLOT_NAMES.flatMap((name) => {
    const isWide = wide && name === "waveform";
    const channels = name === "standard" && isSignal(shown) ? Object.keys(shown.channels) : [undefined];
    return channels
      .map((channel) => drawPlot(name, shown, { channel, width: isWide ? 860 : undefined }))
      .map((plot) => ("svg" in plot ? `<figure${isWide ? ' class="wide"' : ""}>${plot.svg}</figure>` : ""));
  });
  const steps = "steps" in shown ? (shown.steps ?? []) : [];
  return [
    `<h2>${escapeHtml(headline(shown))}</h2>`,
    `<div class="plots">${figures.join("")}</div>`,
    shown.kind === "evaluation" && shown.comparison
      ? htmlTable(tableRows({ ...shown, comparison: undefined })) + "<br>"
      : "",
    htmlTable(tableRows(shown, [], MOST_ROWS + 1)),
    titled("Details", facts(shown)),
    titled("Notes", [
      ...new Set([...(shown.notes ?? []), ...(("selection" in shown && shown.selection?.notes) || [])]),
    ]),
    titled(
      "Processing",
      steps.map(
        ({ node, ...settings }) => `${node}${settingsText(settings) && `: ${settingsText(settings)}`}`,
      ),
    ),
  ].join("\n");
}
