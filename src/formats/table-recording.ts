import { setImmediate as nextTurn } from "node:timers/promises";
import { listed, PulseError } from "../errors";
import { range } from "../objects";
import { toSamples } from "../signal/arrays";
import { differences, mean, quantile } from "../stats/descriptive";
import { counted, shortNumber } from "../text";
import { type Decimal, isComment } from "./cells";
import { findRoles, likelyTimeUnit, namedTimeUnit } from "./column-roles";
import { detectDecimal } from "./dialect";
import { mapBatches, peek, prepend } from "./lines";
import { columnLabels, missingRate, pickChannels } from "./pick-channels";
import { refuseRateSeries } from "./rate-series";
import { type ReadOptions, type Recording, TIME_UNITS } from "./recording";
import { cellReader, rowValues } from "./row-values";
import { backlogRows, findSampling, type Sampling } from "./sampling";
import { cleanName, findLayout, type Layout, statedRate } from "./table-layout";
import { type Columns, onEvenGrid, stampMender } from "./time-grid";

/** Rows of cells, from text or from a spreadsheet, and what their format knows of them. */
export interface TableSource {
  format: string;
  rows: AsyncIterable<string[][]>;
  notes: string[];
  rowCount?: number;
  rate?: number;
  decimal?: Decimal;
  /** From a format that names its columns itself, and gives only rows of values. */
  columns?: string[];
  /** False when the format knows that every column is a channel. */
  timed?: boolean;
}

const ROWS_TO_JUDGE = 3000;
const STAMPS_TO_JUDGE = 20_000;
const DESCRIPTIONS = {
  even: "",
  bursts: "; its stamps repeat or come in bursts, so the samples were taken as evenly spaced",
  uneven: "; the sampling is uneven, and was interpolated onto an even grid",
};

/** The mean step of a time column, in its own unit, without the gaps. */
function usualStep(times: number[]): number {
  const steps = differences(times).filter((step) => step >= 0);
  const ceiling =
    5 *
    quantile(
      steps.filter((step) => step > 0),
      0.9,
    );
  return mean(steps.filter((step) => step <= ceiling));
}

function secondsPerUnit(
  layout: Layout,
  time: number,
  step: number,
  options: ReadOptions,
): { scale: number; text: string; guessed: boolean } {
  if (layout.kinds[time] === "clock") return { scale: 1, text: "clock times", guessed: false };
  const heading = `${layout.columns[time]} ${layout.units[time]}`;
  const stated = options.timeUnit && options.timeUnit !== "auto" ? options.timeUnit : namedTimeUnit(heading);
  if (!stated && /\bmin(ute)?s?\b/i.test(heading)) return { scale: 60, text: "minutes", guessed: false };
  const unit = stated ?? likelyTimeUnit(step);
  return {
    scale: TIME_UNITS[unit],
    text: stated ?? `taken to be in ${unit}, which the Time unit setting can change`,
    guessed: !stated,
  };
}

/** Reads enough stamps to know the sampling, and then gives all the rows on an even grid. */
async function byStamps(
  values: AsyncIterable<Columns>,
  toSeconds: (times: number[]) => void,
  notes: string[],
): Promise<{ sampling: Sampling; chunks: Recording["chunks"] }> {
  const timed = mapBatches(values, (columns) => (toSeconds(columns[0]), columns));
  let head: Columns = (await timed.next()).value;
  for (let next; head[0].length < STAMPS_TO_JUDGE && !(next = await timed.next()).done;)
    head = head.map((column, index) => column.concat(next!.value[index]));
  if (head[0].length < 2) throw missingRate("fewer than two rows have both a time and samples");
  const sampling = await findSampling(head[0].slice(0, STAMPS_TO_JUDGE), head[1]);
  if (!(sampling.step > 0)) throw missingRate("the time column does not advance");
  const stale = sampling.kind === "bursts" ? backlogRows(head[0], sampling) : 0;
  if (stale) {
    head = head.map((column) => column.slice(stale));
    notes.push(
      `the first ${stale} samples came all at once, from a buffer of unknown age, and were left out; to keep them, set Time column to "none" and give the rate`,
    );
  }
  return { sampling, chunks: onEvenGrid(prepend(head, timed), sampling, notes) };
}

export async function tableRecording(source: TableSource, options: ReadOptions): Promise<Recording> {
  const { notes } = source;
  const { head, rest } = await peek(source.rows, ROWS_TO_JUDGE);
  const decimal = source.decimal ?? detectDecimal(head, options, notes);
  const layout = findLayout(head, decimal);
  if (source.columns)
    Object.assign(layout, {
      columns: layout.kinds.map((_, column) => cleanName(source.columns![column])),
      firstRow: 0,
      preamble: [],
    });
  const labels = columnLabels(layout.columns);
  const body = head.slice(layout.firstRow);
  const sample = body.slice(0, ROWS_TO_JUDGE).filter((row) => !isComment(row[0] ?? ""));
  const firstValues = layout.kinds.map((kind, column) =>
    sample
      .map((row) => row[column])
      .map(cellReader(kind, decimal))
      .filter(Number.isFinite),
  );
  await nextTurn();
  const { time, signals } =
    source.timed === false
      ? {
          time: undefined,
          signals: range(labels.length).filter((column) => layout.kinds[column] === "number"),
        }
      : findRoles(layout, firstValues, options);
  const { indices, names } = pickChannels(layout.columns, signals, options);
  const empty = indices.find(
    (column) => firstValues[column].length === 0 || layout.kinds[column] === "clock",
  );
  if (empty !== undefined)
    throw new PulseError(
      "not numbers",
      `Column "${labels[empty]}" holds no numbers. Pick another with the Channels setting: ${listed(signals.map((column) => labels[column]))}.`,
    );

  if (layout.preamble.length > 1)
    notes.push(`${counted(layout.preamble.length, "row")} above the samples were taken as title and heading`);
  const unused = range(labels.length).filter(
    (column) =>
      column !== time &&
      !indices.includes(column) &&
      (layout.columns[column] || layout.kinds[column] !== "other"),
  );
  if (unused.length && !options.channels?.length)
    notes.push(`not signals, so left out: ${listed(unused.map((column) => labels[column]))}`);

  const step = time === undefined ? NaN : usualStep(firstValues[time]);
  const unit = step > 0 ? secondsPerUnit(layout, time!, step, options) : undefined;
  const titleRate = source.rate ?? statedRate(layout.preamble);
  const roughRate = options.rate ?? (unit ? 1 / (step * unit.scale) : titleRate);
  refuseRateSeries(
    indices.map((column) => ({ name: layout.columns[column], values: firstValues[column] })),
    roughRate,
    !options.rate && !!unit?.guessed,
  );

  const values = rowValues(prepend(body, rest), {
    layout,
    decimal,
    indices: unit ? [time!, ...indices] : indices,
    timed: !!unit,
    notes,
  });
  const recording = { format: source.format, columns: labels, names, notes, length: source.rowCount };
  if (!unit) {
    const rate = options.rate ?? titleRate;
    if (!rate)
      throw missingRate(
        time === undefined
          ? "the file has no time column and does not state one"
          : "the time column does not advance",
      );
    if (!options.rate && !source.rate)
      notes.push(`the sample rate, ${shortNumber(rate, 6)} Hz, is the one that the file states`);
    return {
      ...recording,
      rate,
      chunks: mapBatches(values, (columns) => columns.map((column) => toSamples(column))),
    };
  }

  const origin = firstValues[time!][0];
  const mend = stampMender(layout.kinds[time!] === "clock", step * unit.scale, notes);
  const { sampling, chunks } = await byStamps(
    values,
    (times) => {
      for (let i = 0; i < times.length; i++) times[i] = (times[i] - origin) * unit.scale;
      mend(times);
    },
    notes,
  );
  const measured = Number((1 / sampling.step).toPrecision(10));
  // An instrument's own header is better than its rounded times; a title is only taken when they agree.
  const fileRate =
    titleRate && Math.abs(titleRate / measured - 1) < (source.rate ? 0.05 : 0.002) ? titleRate : measured;
  notes.push(
    `"${labels[time!]}" is the time column (${unit.text}) and gives ${shortNumber(fileRate, 6)} Hz${DESCRIPTIONS[sampling.kind]}`,
  );
  if (options.rate && Math.abs(options.rate / fileRate - 1) > 0.01)
    notes.push(`the given rate of ${options.rate} Hz was used instead of the time column's`);
  return { ...recording, rate: options.rate ?? fileRate, chunks };
}
