import { designEdge } from "../filters/design";
import { runSections, type Section, steadyState } from "../filters/sections";
import { filterZeroPhase } from "../filters/zero-phase";
import { mapValues } from "../objects";
import { toArray, toSamples } from "../signal/arrays";
import { gradient } from "../signal/extrema";
import type { Signal } from "../signal/types";
import { mean } from "../stats/descriptive";
import type { Transform } from "./transform";

const DRIFT_HZ = 0.3;

const driftFilter = (rate: number): Section =>
  designEdge({ pass: "highpass", hz: Math.min(DRIFT_HZ, rate / 10), rate, order: 2 })[0];

/** The beats of the old signal do not lie on the new one. */
const mapped = (signal: Signal, map: (x: Float64Array, name: string) => Float64Array): Partial<Signal> => ({
  channels: mapValues(signal.channels, (samples, name) => toArray(map(toSamples(samples), name))),
  beats: undefined,
});

function causal(section: Section): (block: Signal) => Partial<Signal> {
  const states = new Map<string, Float64Array>();
  return (block) =>
    mapped(block, (x, name) => {
      if (x.length && !states.has(name)) states.set(name, steadyState([section], x[0]));
      if (x.length) runSections([section], x, states.get(name)!);
      return x;
    });
}

export const differentiate: Transform = {
  options: [],
  record: (record) => mapped(record, (x) => gradient(x).map((slope) => slope * record.rate)),
  stream: ({ rate }) => causal([rate, -rate, 0, 0, 0]),
};

/** The trapezoid rule, with a high-pass against drift. */
export const integrate: Transform = {
  options: [],
  record: (record) =>
    mapped(record, (x) => {
      const centre = mean(x);
      const area = new Float64Array(x.length);
      for (let i = 1; i < x.length; i++)
        area[i] = area[i - 1] + ((x[i - 1] + x[i]) / 2 - centre) / record.rate;
      return filterZeroPhase(area, { sections: [driftFilter(record.rate)], padding: "mirror" });
    }),
  stream({ rate }) {
    // The integrator's pole cancels one of the high-pass's zeros, so nothing can build up.
    const [gain, , , a1, a2] = driftFilter(rate);
    return causal([gain / (2 * rate), 0, -gain / (2 * rate), a1, a2]);
  },
};
