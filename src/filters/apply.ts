import { mapValues } from "../objects";
import { toArray, withSamples } from "../signal/arrays";
import { withStep } from "../signal/signal";
import type { Signal } from "../signal/types";
import type { FilterPlan } from "./plans";
import { runSections, steadyState } from "./sections";
import { filterZeroPhase } from "./zero-phase";

/** Zero-phase. */
export function filterRecord(record: Signal, { stages, step, notes }: FilterPlan): Signal {
  const channels = mapValues(record.channels, (samples) =>
    withSamples(samples, (x) => toArray(stages.reduce(filterZeroPhase, x))),
  );
  return withStep(record, step, { channels, notes });
}

/** Causal, for the blocks of one stream in turn. It starts settled on the first sample. */
export function blockFilter({ stages, step, notes }: FilterPlan): (block: Signal) => Signal {
  const sections = stages.flatMap((stage) => stage.sections);
  const states = new Map<string, Float64Array>();
  return (block) => {
    const channels = mapValues(block.channels, (samples, name) => {
      if (samples.length === 0) return samples;
      const state = states.get(name) ?? steadyState(sections, samples[0]);
      states.set(name, state);
      return withSamples(samples, (x) => {
        runSections(sections, x, state);
        return toArray(x);
      });
    });
    return withStep(block, step, { channels, notes });
  };
}
