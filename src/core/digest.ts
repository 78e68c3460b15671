import { createHash } from "node:crypto";

/** A short stand-in for a value, which changes when the value does. */
export const digest = (value: unknown): string =>
  createHash("sha256").update(JSON.stringify(value)).digest("hex").slice(0, 12);
