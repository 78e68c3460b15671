// Between the wires' plain arrays and the typed ones that the science runs on. The obvious ways, Array.from and
// the Float64Array constructor, are both about ten times slower.

export function toArray(samples: Float64Array): number[] {
  const values = arrayOfLength(samples.length);
  for (let i = 0; i < samples.length; i++) values[i] = samples[i];
  return values;
}

export function toSamples(values: ArrayLike<number>): Float64Array {
  const samples = new Float64Array(values.length);
  samples.set(values);
  return samples;
}

/** Only to be read, since it may be the array that was given. */
export const asSamples = (values: ArrayLike<number>): Float64Array =>
  values instanceof Float64Array ? values : toSamples(values);

/** Starting from a fraction makes V8 allocate it once, for doubles, instead of first for integers. */
function arrayOfLength(length: number): number[] {
  const values = [0.5];
  values.length = length;
  return values;
}

let spare: WeakRef<Float64Array> | undefined;

/**
 * Lends `work` a typed copy, which it may change but must not keep. Fresh memory for a long record costs more
 * than filtering it, so the copy's memory is used again until it is collected.
 */
export function withSamples<Result>(
  values: ArrayLike<number>,
  work: (samples: Float64Array) => Result,
): Result {
  const held = spare?.deref();
  const memory = held && held.length >= values.length ? held : new Float64Array(values.length);
  const reference = memory === held ? spare : new WeakRef(memory);
  spare = undefined;
  memory.set(values);
  try {
    return work(memory.subarray(0, values.length));
  } finally {
    spare = reference;
  }
}

/** The index of the first item that is no finite number, or -1. */
export function firstNonFinite(items: readonly unknown[]): number {
  for (let i = 0; i < items.length; i++) {
    const item = items[i];
    // Number.isFinite would make V8 box each sample, and take five times as long.
    if (typeof item !== "number" || item - item !== 0) return i;
  }
  return -1;
}
