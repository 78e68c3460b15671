// A series is a set of channels that are sampled together: most often a whole group.
import { mean } from "../../core/maths/descriptive";
import { range } from "../../core/objects";
import { findColumn } from "../../core/signal/find-column";
import type { ReadOptions } from "../recording";
import { isComment } from "./cells";
import { valuedColumns } from "./columns";
import type { Header } from "./fields";
import type { LineGroup } from "./line-groups";
import { findRoles, type Roles } from "./roles";
import { meanStep } from "./smoothness";
import { type Clock, clockOf } from "./stamps";

export interface Series {
  group: LineGroup;
  /** The first rows of each of the group's columns, without the missing values. */
  values: number[][];
  clock?: Clock;
  counter?: number;
  signals: number[];
  /** True where a row holds a run of samples of one channel, from its one signal column on. */
  isPacket?: boolean;
  /** True where the group's other columns have another clock, and more or fewer rows. */
  hasOwnClock?: boolean;
}

/** In a run of samples, a row's first follows the last row's last at least this much more closely than its first. */
const RUN_CLOSENESS = 1.5;
/** Nor are the steps within a row more than this many times as large. */
const RUN_EVENNESS = 2;
const LEAST_RUN_ROWS = 3;
/** Two clocks whose steps differ by more than this share are those of different samplers. */
const SAME_STEP = 0.02;

/** The column at which a run of samples begins, if the last of `signals` are one series and not several channels. */
function runStart({ group: { columns, rows }, values, signals }: Series): number | undefined {
  // A packet's length, version and the like come first, and do not change.
  const run = signals.slice(signals.findIndex((column) => new Set(values[column]).size > 1));
  const stems = new Set(run.map((column) => columns[column].name.replace(/\d+/g, "")));
  if (run.length < 2 || stems.size > 1 || run.at(-1)! - run[0] >= run.length) return undefined;
  const packets = rows
    .map((row) => row.slice(run[0]).map(columns[run[0]].read).filter(Number.isFinite))
    .filter(({ length }) => length > 1);
  if (packets.length < LEAST_RUN_ROWS || (run.length === 2 && !columns.some(({ kind }) => kind === "other")))
    return undefined;
  const joint = mean(packets.slice(1).map((packet, row) => Math.abs(packet[0] - packets[row].at(-1)!)));
  const isRun =
    RUN_CLOSENESS * joint < meanStep(packets.map(([first]) => first)) &&
    mean(packets.map(meanStep)) < RUN_EVENNESS * joint;
  return isRun ? run[0] : undefined;
}

/** "time, a, time, b": each clock with the signals that follow it, if they run at different rates. */
function byClock(whole: Series, clocks: Clock[], { signals }: Roles): Series[] | undefined {
  const inOrder = clocks.toSorted((a, b) => a.column - b.column);
  const differ = inOrder.some(({ step }) => Math.abs(step / inOrder[0].step - 1) > SAME_STEP);
  const parts = inOrder.map((clock, index) => ({
    ...whole,
    clock,
    hasOwnClock: true,
    signals: signals.filter(
      (column) => column > clock.column && column < (inOrder[index + 1]?.column ?? Infinity),
    ),
  }));
  const leadsEach =
    parts.every((part) => part.signals[0] === part.clock.column + 1) && signals[0] > inOrder[0]?.column;
  return differ && leadsEach ? parts : undefined;
}

/** The columns that the user's settings make channels of, whatever they look like. */
function pickedColumns(
  { columns }: LineGroup,
  { channels = [], names = [] }: ReadOptions,
  isOnly: boolean,
): number[] {
  const valued = valuedColumns(columns);
  const titles = columns.map(({ name }) => name);
  if (!isOnly) return [];
  if (!channels.length && names.length === valued.length && !titles.some(Boolean)) return valued;
  return channels.flatMap((wanted) =>
    titles.some(Boolean) || /^\d+$/.test(String(wanted))
      ? findColumn(titles, wanted, "channels")
      : channels.length === valued.length
        ? valued
        : [],
  );
}

/** `isOnly` says that there is no other group, so that the user's column numbers are this one's. */
export function seriesOf(group: LineGroup, header: Header, options: ReadOptions, isOnly: boolean): Series[] {
  const { columns } = group;
  const rows = group.rows.filter((row) => !isComment(row[0] ?? ""));
  const values = columns.map(({ read }, column) =>
    rows.map((row) => read(row[column])).filter(Number.isFinite),
  );
  const numbers = range(columns.length).filter((column) => columns[column].kind === "number");
  const roles: Roles =
    header.clock === undefined
      ? findRoles(columns, values, pickedColumns(group, options, isOnly), options)
      : {
          clocks: header.clock === null ? [] : [header.clock],
          signals: numbers.filter((column) => column !== header.clock),
        };
  roles.signals = roles.signals.filter((column) => !header.asides?.includes(column));
  const clocks = roles.clocks.flatMap(
    (column) => clockOf(column, columns[column], values[column], options) ?? [],
  );
  const whole: Series = { group, values, clock: clocks[0], counter: roles.counter, signals: roles.signals };
  const run =
    header.clock === undefined &&
    (!isOnly || !options.channels?.some((wanted) => /^\d+$/.test(String(wanted))))
      ? runStart(whole)
      : undefined;
  if (run !== undefined) return [{ ...whole, counter: undefined, signals: [run], isPacket: true }];
  return byClock(whole, clocks, roles) ?? [whole];
}
