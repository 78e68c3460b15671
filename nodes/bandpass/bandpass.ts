import type { NodeAPI } from "node-red";
import type { Step } from "../../src/core/signal/types";
import { shortNumber } from "../../src/core/text";
import { planBandpass } from "../../src/process/filters/plans";
import { filterNode } from "../shared/filter-node";
import { bandpass } from "./settings";

function describe({ highpass, lowpass }: Step): string {
  if (typeof lowpass !== "number") return `above ${highpass} Hz`;
  return `${highpass === null ? "below" : `${highpass} to`} ${shortNumber(lowpass, 3)} Hz`;
}

export = (RED: NodeAPI): void =>
  RED.nodes.registerType(
    "pulse-bandpass",
    filterNode(RED, bandpass, (settings) => settings, planBandpass, describe),
  );
