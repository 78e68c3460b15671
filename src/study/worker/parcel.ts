// Handing a value to another thread copies it in one step, which would stall live streams for a long record or a
// wide table. So its long lists go in pieces, and those that the other side has already do not go at all.
import { type MessagePort, receiveMessageOnPort } from "node:worker_threads";
import { isObject, mapValues } from "../../core/objects";
import { arrayOfLength, toSamples } from "../../core/signal/arrays";
import { giveWay } from "../../core/slices";

const LONG_LIST = 64;
const NUMBERS_A_PIECE = 65_536;
const OBJECTS_A_PIECE = 32;
const PLACEHOLDER = "$list";

/** The long lists that both sides hold, in the order in which they were sent. */
export type Lists = unknown[][];

const isPlain = (value: unknown): value is Record<string, unknown> =>
  isObject(value) && Object.getPrototypeOf(value) === Object.prototype;

const holdsOnlyNumbers = (items: unknown[]): boolean =>
  typeof items[0] === "number" && items.every(Number.isFinite);

function takeOutLists(value: unknown, lists: Lists): unknown {
  if (isPlain(value)) return mapValues(value, (inner) => takeOutLists(inner, lists));
  if (!Array.isArray(value) || value.length < LONG_LIST) return value;
  if (!lists.includes(value)) lists.push(value);
  return { [PLACEHOLDER]: lists.indexOf(value) };
}

function putBackLists(value: unknown, lists: Lists): unknown {
  if (!isPlain(value)) return value;
  const index = value[PLACEHOLDER];
  return typeof index === "number" ? lists[index] : mapValues(value, (inner) => putBackLists(inner, lists));
}

/** Queues `value` on the port. The other side is then told, in some other way, to call `receiveParcel`. */
export async function sendParcel(port: MessagePort, value: unknown, lists: Lists): Promise<void> {
  const known = lists.length;
  const outline = takeOutLists(value, lists);
  const fresh = lists.slice(known);
  port.postMessage({ outline, lengths: fresh.map(({ length }) => length) });
  for (const list of fresh) {
    const size = typeof list[0] === "number" ? NUMBERS_A_PIECE : OBJECTS_A_PIECE;
    for (let from = 0; from < list.length; from += size) {
      const piece = list.slice(from, from + size);
      const numbers = holdsOnlyNumbers(piece) ? toSamples(piece as number[]) : undefined;
      if (numbers) port.postMessage(numbers, [numbers.buffer as ArrayBuffer]);
      else port.postMessage(piece);
      await giveWay();
    }
  }
}

export async function receiveParcel(port: MessagePort, lists: Lists): Promise<unknown> {
  const { outline, lengths } = receiveMessageOnPort(port)!.message as { outline: unknown; lengths: number[] };
  for (const length of lengths) {
    let list: unknown[] | undefined;
    for (let at = 0; at < length;) {
      await giveWay();
      const piece = receiveMessageOnPort(port)!.message as Float64Array | unknown[];
      list ??= piece instanceof Float64Array ? arrayOfLength(length) : [];
      if (piece instanceof Float64Array) copyNumbers(piece, list as number[], at);
      else copyItems(piece, list, at);
      at += piece.length;
    }
    lists.push(list!);
  }
  return putBackLists(outline, lists);
}

// These two are apart because V8 would box every sample of a list that shared its code with lists of objects.
function copyNumbers(piece: Float64Array, list: number[], at: number): void {
  for (let i = 0; i < piece.length; i++) list[at + i] = piece[i];
}

function copyItems(piece: unknown[], list: unknown[], at: number): void {
  for (let i = 0; i < piece.length; i++) list[at + i] = piece[i];
}
