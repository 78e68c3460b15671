import type { NodeAPI } from "node-red";
import { blockFilter, filterRecord } from "../../src/filters/apply";
import type { FilterPlan } from "../../src/filters/plans";
import { filterResponse } from "../../src/plots/filter-response";
import { checkRate } from "../../src/signal/read-signal";
import type { Step } from "../../src/signal/types";
import type { NodeSpec, SettingsOf } from "./fields";
import { previewRoute } from "./preview-route";
import { pulseNode } from "./pulse-node";
import { signalHandler } from "./signal-handler";

/** A filter node, and the route by which its dialog draws the response. */
export function filterNode<Spec extends NodeSpec>(
  RED: NodeAPI,
  spec: Spec,
  plan: (rate: number, settings: SettingsOf<Spec>) => FilterPlan,
  describe: (step: Step, rate: number) => string,
): ReturnType<typeof pulseNode> {
  previewRoute(RED, spec, "read", (settings, sample) => {
    const rate = checkRate(Number(sample), "The rate to draw at");
    return filterResponse(plan(rate, settings), rate);
  });
  return pulseNode(RED, spec, (stage, settings) =>
    signalHandler(stage, {
      record: (record) => filterRecord(record, plan(record.rate, settings)),
      stream: (first) => blockFilter(plan(first.rate, settings)),
      status: ({ steps, rate }) => [describe(steps.at(-1)!, rate)],
    }),
  );
}
