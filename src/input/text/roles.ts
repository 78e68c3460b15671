// Which columns are clocks, counters and channels.
import { PulseError } from "../../core/errors";
import { correlation, differences } from "../../core/maths/descriptive";
import { range } from "../../core/objects";
import { findColumn, withoutUnit } from "../../core/signal/find-column";
import type { ReadOptions } from "../recording";
import { type Column, valuedColumns } from "./columns";
import { shareOf } from "./smoothness";

const TIME_NAME =
  /^(t\d?|ts|x_value|zeit|tiempo|temps|clock|epoch|elapsed.*|(milli|micro|nano)s|[mµμun]?s|m?secs?|(milli|micro|nano)?seconds?)$|time(?!s$)|^t[_ ][mµμun]?s$/i;
const INDEX_NAME =
  /^(#|n|no\.?|nr\.?|num\.?|i|id|idx|index|row|line|seq\w*|counter|packet\w*|frame|s(ample|r|l)?[_ .]*(no\.?|nr|num\w*|index|id|#)|unnamed: 0)$/i;
/** Such as subject_ID. It may climb as a clock does, but tells no time. */
const IDENTIFIER_NAME = /[_ ](id|no\.?|nr|number)$/i;
const TAG_NAME =
  /^(sensor|device|channel|chan|ch|source|type|tag|type_?tag|name|label|led|id|probe|stream)([_ ]?(id|no|nr|num|name|type))?$/i;
const LEAST_ROWS_FOR_SHAPE = 16;
/** The shares of a column's steps that must fit: stamps may jitter, a counter may wrap, and an unnamed clock may do neither. */
const FORWARD_SHARE = 0.7;
const COUNTING_SHARE = 0.9;
const STRICT_SHARE = 0.99;
const STRAIGHT_CORRELATION = 0.95;

export const isTimeName = (name: string): boolean => TIME_NAME.test(withoutUnit(name));
export const isIndexName = (name: string): boolean => INDEX_NAME.test(withoutUnit(name));
export const isTagName = (name: string): boolean => TAG_NAME.test(name);

export interface Roles {
  /** Every column that keeps time, the best first. */
  clocks: number[];
  /** The one that counts the rows. */
  counter?: number;
  signals: number[];
}

function checkForwards(steps: number[], column: number): void {
  const fallsThroughout =
    shareOf(steps, (step) => step <= 0) > STRICT_SHARE &&
    shareOf(steps, (step) => step < 0) > 1 - STRICT_SHARE;
  if (steps.length >= LEAST_ROWS_FOR_SHAPE && fallsThroughout)
    throw new PulseError(
      "time runs backwards",
      `The times in column ${column + 1} run backwards. Sort the rows from oldest to newest, or set Time column to "none".`,
    );
}

/** `values` holds the first rows of each column, without the missing ones. `picked` are channels whatever they look like. */
export function findRoles(
  columns: readonly Column[],
  values: readonly number[][],
  picked: readonly number[],
  { timeColumn }: ReadOptions,
): Roles {
  const valued = valuedColumns(columns);
  const steps = values.map(differences);
  const isLong = (column: number): boolean => values[column].length >= LEAST_ROWS_FOR_SHAPE;
  const advances = (column: number, share = FORWARD_SHARE): boolean =>
    shareOf(steps[column], (step) => step >= 0) >= share && steps[column].some((step) => step > 0);
  const counts = (column: number): boolean =>
    isLong(column) && shareOf(steps[column], (step) => step === 1) > COUNTING_SHARE;
  const climbs = (column: number): boolean =>
    isLong(column) &&
    advances(column, STRICT_SHARE) &&
    correlation(values[column], range(values[column].length)) > STRAIGHT_CORRELATION;
  const free = valued.length > 1 ? valued.filter((column) => !picked.includes(column)) : [];

  const timeLike = free.filter(
    (column) => columns[column].kind === "clock" || isTimeName(columns[column].name),
  );
  if (!timeColumn) for (const column of timeLike) checkForwards(steps[column], column);
  // A name as short as "s" may be a signal's.
  const named = timeLike.filter(
    (column) => columns[column].kind === "clock" || /time/i.test(columns[column].name) || advances(column),
  );
  const others = free.filter((column) => !named.includes(column));
  const counters = others.filter(
    (column) => (isIndexName(columns[column].name) && advances(column)) || counts(column),
  );
  const unnamed = others.filter(
    (column) => !counters.includes(column) && !IDENTIFIER_NAME.test(columns[column].name) && climbs(column),
  );
  // Of several clocks, the finest is the sampler's.
  const ticks = (column: number): number => shareOf(steps[column], (step) => step > 0);
  const running = named.filter((column) => advances(column)).sort((a, b) => ticks(b) - ticks(a));
  const found = running.length ? running : unnamed.slice(0, 1);
  const isNone = timeColumn?.toLowerCase() === "none";
  const chosen =
    timeColumn && !isNone
      ? [
          findColumn(
            columns.map(({ name }) => name),
            timeColumn,
            "timeColumn",
          ),
        ]
      : [];
  const taken = [...named, ...counters, ...found, ...chosen];
  return {
    clocks: timeColumn ? chosen : found,
    counter: isNone ? undefined : counters.find(counts),
    signals: valued.filter((column) => columns[column].kind === "number" && !taken.includes(column)),
  };
}
