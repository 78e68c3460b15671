import { isData, mapValues, textOf } from "../objects";
import type { Meta } from "./types";

/** The keys by which people know a record. */
const NAMES = ["subject", "label", "file"];

function isUsable(value: unknown, key: string): boolean {
  if (!isData(value)) return false;
  if (typeof value !== "object" || value === null) return true;
  try {
    // It throws for an object such as { "toString": 1 }.
    String(value);
  } catch {
    return false;
  }
  return !NAMES.includes(key) || value instanceof Date;
}

/** Meta that can be stored and shown: any other value becomes its text. It is the same object if all is well. */
export const usableMeta = (meta: Meta): Meta =>
  Object.entries(meta).every(([key, value]) => isUsable(value, key))
    ? meta
    : mapValues(meta, (value, key) => (isUsable(value, key) ? value : textOf(value)));
