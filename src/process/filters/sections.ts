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

/** A level that goes round a filter: `taken` from each input, and `given` to each output. */
export interface Bypass {
  taken: number;
  given: number;
}

const NO_BYPASS: Bypass = { taken: 0, given: 0 };

/** One run over some samples. `at` is where the first section's state stands. */
interface Pass extends Bypass {
  x: Float64Array;
  direction: 1 | -1;
  state: Float64Array;
  at: number;
}

// In both loops, the next state follows from the last one by way of c1 and c2, without waiting for the output.

function runOne([b0, b1, b2, a1, a2]: Section, { x, direction, state, at, taken, given }: Pass): void {
  const [c1, c2] = [b1 - a1 * b0, b2 - a2 * b0];
  let first = state[at];
  let second = state[at + 1];
  for (let left = x.length, i = direction > 0 ? 0 : left - 1; left > 0; left--, i += direction) {
    const input = x[i] - taken;
    const held = first;
    x[i] = b0 * input + held + given;
    first = c1 * input + second - a1 * held;
    second = c2 * input - a2 * held;
  }
  state[at] = first;
  state[at + 1] = second;
}

/** A processor runs two sections side by side in less time than one after the other. */
function runTwo(
  [b0, b1, b2, a1, a2]: Section,
  [nextB0, nextB1, nextB2, nextA1, nextA2]: Section,
  { x, direction, state, at, taken, given }: Pass,
): void {
  const [c1, c2] = [b1 - a1 * b0, b2 - a2 * b0];
  const [nextC1, nextC2] = [nextB1 - nextA1 * nextB0, nextB2 - nextA2 * nextB0];
  let first = state[at];
  let second = state[at + 1];
  let nextFirst = state[at + 2];
  let nextSecond = state[at + 3];
  for (let left = x.length, i = direction > 0 ? 0 : left - 1; left > 0; left--, i += direction) {
    const input = x[i] - taken;
    const held = first;
    const nextHeld = nextFirst;
    const middle = b0 * input + held;
    first = c1 * input + second - a1 * held;
    second = c2 * input - a2 * held;
    x[i] = nextB0 * middle + nextHeld + given;
    nextFirst = nextC1 * middle + nextSecond - nextA1 * nextHeld;
    nextSecond = nextC2 * middle - nextA2 * nextHeld;
  }
  state[at] = first;
  state[at + 1] = second;
  state[at + 2] = nextFirst;
  state[at + 3] = nextSecond;
}

/** Filters `x` in place (transposed direct form II) and advances `state`. */
export function runSections(
  sections: readonly Section[],
  x: Float64Array,
  state: Float64Array,
  direction: 1 | -1 = 1,
  bypass: Bypass = NO_BYPASS,
): void {
  for (let index = 0; index < sections.length; index += 2) {
    const taken = index === 0 ? bypass.taken : 0;
    const given = index + 2 >= sections.length ? bypass.given : 0;
    const pass = { x, direction, state, at: 2 * index, taken, given };
    if (index + 1 < sections.length) runTwo(sections[index], sections[index + 1], pass);
    else runOne(sections[index], pass);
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
