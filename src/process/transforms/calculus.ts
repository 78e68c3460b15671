import { mean } from "../../core/maths/descriptive";
import { mapValues } from "../../core/objects";
import { toArray, toSamples } from "../../core/signal/arrays";
import { gradient } from "../../core/signal/extrema";
import type { Signal } from "../../core/signal/types";
import { designEdge } from "../filters/design";
import { runSections, type Section, steadyState } from "../filters/sections";
import { filterZeroPhase } from "../filters/zero-phase";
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

/** The weights of a signal and of its integral in what is restored. A first-order high-pass is undone by x = y + 2π·fc·∫y. */
const weightsFor = (cornerHz: number | null): [own: number, integral: number] =>
  cornerHz ? [1, 2 * Math.PI * cornerHz] : [0, 1];

/** The trapezoid rule, with a high-pass against drift. */
export const integrate: Transform = {
  options: ["cornerHz"],
  record: (record, { cornerHz }) =>
    mapped(record, (x) => {
      const [own, integral] = weightsFor(cornerHz);
      const centre = mean(x);
      const restored = new Float64Array(x.length);
      for (let i = 0, area = 0; i < x.length; i++) {
        if (i > 0) area += ((x[i - 1] + x[i]) / 2 - centre) / record.rate;
        restored[i] = own * (x[i] - centre) + integral * area;
      }
      return filterZeroPhase(restored, { sections: [driftFilter(record.rate)], padding: "mirror" });
    }),
  stream({ rate }, { cornerHz }) {
    const [own, integral] = weightsFor(cornerHz);
    const step = integral / (2 * rate);
    // The integrator's pole cancels one of the high-pass's zeros, so nothing can build up.
    const [gain, , , a1, a2] = driftFilter(rate);
    return causal([gain * (own + step), -2 * gain * own, gain * (own - step), a1, a2]);
  },
};
