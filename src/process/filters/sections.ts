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

const PASS_THROUGH: Section = [1, 0, 0, 0, 0];

/** Filters `x` in place (transposed direct form II) and advances `state`. */
export function runSections(
  sections: readonly Section[],
  x: Float64Array,
  state: Float64Array,
  direction: 1 | -1 = 1,
): void {
  // Each output waits for the one before it, so a processor runs two sections in little more than the time of one.
  for (let index = 0; index < sections.length; index += 2) {
    const isPair = index + 1 < sections.length;
    const [b0, b1, b2, a1, a2] = sections[index];
    const [nextB0, nextB1, nextB2, nextA1, nextA2] = isPair ? sections[index + 1] : PASS_THROUGH;
    const at = 2 * index;
    let first = state[at];
    let second = state[at + 1];
    let nextFirst = isPair ? state[at + 2] : 0;
    let nextSecond = isPair ? state[at + 3] : 0;
    for (let left = x.length, i = direction > 0 ? 0 : left - 1; left > 0; left--, i += direction) {
      const input = x[i];
      const middle = b0 * input + first;
      first = b1 * input + second - a1 * middle;
      second = b2 * input - a2 * middle;
      const output = nextB0 * middle + nextFirst;
      nextFirst = nextB1 * middle + nextSecond - nextA1 * output;
      nextSecond = nextB2 * middle - nextA2 * output;
      x[i] = output;
    }
    state.set(isPair ? [first, second, nextFirst, nextSecond] : [first, second], at);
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
