import type { NodeAPI } from "node-red";
import { isStarting, livePeaks } from "../../src/beats/detect-peaks";
import { MISSES_BEATS, SPACING_MISFIT } from "../../src/beats/mean-sd-checks";
import { featureStatus } from "../shared/feature-status";
import { pulseNode } from "../shared/pulse-node";
import { signalHandler } from "../shared/signal-handler";
import { peakDetect } from "./settings";

const rateStatus = featureStatus("rate_bpm", (bpm) => `${Math.round(Number(bpm))} bpm`, "no pulse");

export = (RED: NodeAPI): void =>
  RED.nodes.registerType(
    "pulse-peak-detect",
    pulseNode(RED, peakDetect, (stage, settings) =>
      signalHandler(stage, {
        record: { name: "peak-detect", options: settings },
        stream: (first) => livePeaks(first, settings),
        status(signal) {
          const says = (text: string): boolean => signal.notes.some((note) => note.endsWith(text));
          if (says(SPACING_MISFIT)) return ["spacing does not fit the rate", "warning"];
          if (says(MISSES_BEATS)) return ["misses beats", "warning"];
          return isStarting(signal) ? ["listening", "busy"] : rateStatus(signal);
        },
      }),
    ),
  );
