import type { Signal } from "../../core/signal/types";

export interface TransformOptions {
  targetRate: number;
  factor: number;
  offset: "mean" | "minimum";
  range: "unit" | "peak" | "z";
  bits: number;
  referenceVolts: number;
  gain: number;
  shift: number;
  /** For integrating: the corner of a piezo sensor's high-pass, which is undone. Null for a pure derivative. */
  cornerHz: number | null;
  keep: readonly string[];
  rename: ReadonlyMap<string, string>;
}

export const TRANSFORM_DEFAULTS: TransformOptions = {
  targetRate: 125,
  factor: 2,
  offset: "mean",
  range: "unit",
  bits: 10,
  referenceVolts: 5,
  gain: 1,
  shift: 0,
  cornerHz: null,
  keep: [],
  rename: new Map(),
};

/** Each function gives the parts of the signal that change. */
export interface Transform {
  /** The options that it reads. */
  options: readonly (keyof TransformOptions)[];
  record(record: Signal, options: TransformOptions): Partial<Signal>;
  /** Left out where the operation needs a whole record. */
  stream?(first: Signal, options: TransformOptions): (block: Signal, isLast: boolean) => Partial<Signal>;
}

/** For an operation that has no memory, and so treats records and blocks alike. */
export const memoryless = (options: Transform["options"], record: Transform["record"]): Transform => ({
  options,
  record,
  stream: (_, given) => (block) => record(block, given),
});
