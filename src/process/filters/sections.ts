/** One second-order section: b0, b1, b2, a1, a2, with a0 = 1. */
export type Section = readonly [number, number, number, number, number];

/** The complex gain of a cascade at `hz`. */
export function frequencyResponse(
  sections: readonly Section[],
  hz: number,
  rate: number,
): { gain: number; phase: number } {
  const angle = (2 * Math.PI * hz) / rate;
  const evaluate = (c0: number, c1: number, c2: number): [number, number] => [
    c0 + c1 * Math.cos(angle) + c2 * Math.cos(2 * angle),
    -c1 * Math.sin(angle) - c2 * Math.sin(2 * angle),
  ];
  let gain = 1,
    phase = 0;
  for (const [b0, b1, b2, a1, a2] of sections) {
    const [top, bottom] = [evaluate(b0, b1, b2), evaluate(1, a1, a2)];
    gain *= Math.hypot(...top) / Math.hypot(...bottom);
    phase += Math.atan2(top[1], top[0]) - Math.atan2(bottom[1], bottom[0]);
  }
  return { gain, phase };
}

/** The state after `level` has been the input for ever, so that an offset causes no transient. */
export function steadyState(sections: readonly Section[], level: number): Float64Array {
  const state = new Float64Array(2 * sections.length);
  sections.forEach(([b0, b1, b2, a1, a2], index) => {
    const output = (level * (b0 + b1 + b2)) / (1 + a1 + a2);
    state[2 * index] = output - b0 * level;
    state[2 * index + 1] = b2 * level - a2 * output;
    level = output;
  });
  return state;
}

/** Filters `x` in place (transposed direct form II) and advances `state`. */
export function runSections(
  sections: readonly Section[],
  x: Float64Array,
  state: Float64Array,
  direction: 1 | -1 = 1,
): void {
  for (let index = 0; index < sections.length; index++) {
    const section = sections[index];
    const b0 = section[0],
      b1 = section[1],
      b2 = section[2],
      a1 = section[3],
      a2 = section[4];
    let first = state[2 * index],
      second = state[2 * index + 1];
    for (let left = x.length, i = direction > 0 ? 0 : left - 1; left > 0; left--, i += direction) {
      const input = x[i];
      const output = b0 * input + first;
      first = b1 * input + second - a1 * output;
      second = b2 * input - a2 * output;
      x[i] = output;
    }
    state[2 * index] = first;
    state[2 * index + 1] = second;
  }
}

/** The samples in which the slowest pole decays to a thousandth. */
export function settlingLength(sections: readonly Section[]): number {
  const radii = sections.map(([, , , a1, a2]) => {
    const discriminant = a1 * a1 - 4 * a2;
    return discriminant < 0 ? Math.sqrt(a2) : (Math.abs(a1) + Math.sqrt(discriminant)) / 2;
  });
  return Math.ceil(Math.log(1e-3) / Math.log(Math.max(0.5, ...radii)));
}
