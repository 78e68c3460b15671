// The Record view's lanes. They help to place the sensor; the study's numbers come from the flow.
import { livePeaks } from "../../beats/detect-peaks";
import { liveMovement } from "../../beats/track/movement";
import { mapValues, own } from "../../core/objects";
import { overChannels } from "../../core/signal/deferred";
import { pulseNames } from "../../core/signal/roles";
import { lengthOf, makeSignal } from "../../core/signal/signal";
import type { Signal, Span } from "../../core/signal/types";
import { blockFilter } from "../../process/filters/apply";
import { planBandpass } from "../../process/filters/plans";
import { judgePlacement, type Placement } from "./placement";

export interface Lane {
  name: string;
  raw: number[];
  filtered: number[];
  /** The beats that this piece confirms, which lie about a second back. */
  beats: { time: number; good: boolean }[];
  bpm: number | null;
  quality: number | null;
  placement: Placement;
}

/** The next piece of every lane. */
export interface LanePiece {
  /** The time of the first point, and the seconds from one to the next. */
  start: number;
  step: number;
  gaps: Span[];
  /** In which the sensor moved. */
  movement: Span[];
  lanes: Lane[];
}

/** More points than this a second cannot be seen. */
const SHOWN_RATE = 250;
/** Steep enough to take out mains hum of either frequency. */
const HUM_FILTER = { edges: "lowpass", lowpass: 15, order: 4 } as const;
const JUDGED_SECONDS = 4;

/** For the blocks of one unbroken stream in turn, from `first` on. */
export function laneMaker(first: Signal): (block: Signal) => LanePiece {
  const { rate } = first;
  const lowpass = blockFilter(
    planBandpass(rate, { ...HUM_FILTER, lowpass: Math.min(HUM_FILTER.lowpass, 0.4 * rate) }),
  );
  const highpass = blockFilter(planBandpass(rate, { edges: "highpass" }));
  const every = Math.ceil(rate / SHOWN_RATE);
  let detect: ReturnType<typeof livePeaks> | undefined;
  let recent = overChannels(first, (): number[] => []);
  let seen = 0;
  const movementIn = liveMovement();

  return (block) => {
    const { start, gaps, roles } = block;
    const filtered = highpass(
      lowpass(makeSignal({ kind: "block", rate, start, gaps, roles, channels: block.channels })),
    );
    const { channels, beats, features } = (detect ??= livePeaks(filtered))(filtered);
    recent = mapValues(recent, (samples, name) =>
      samples.concat(block.channels[name]).slice(-Math.ceil(JUDGED_SECONDS * rate)),
    );
    const skipped = (every - (seen % every)) % every;
    seen += lengthOf(block);
    const shown = (samples: number[]): number[] => samples.filter((_, index) => index % every === skipped);
    const lanes = pulseNames(block).map((name): Lane => {
      const found = { bpm: features[`${name}_rate_bpm`], quality: features[`${name}_quality`] };
      const placement = judgePlacement(recent[name], found);
      return {
        name,
        raw: shown(block.channels[name]),
        filtered: shown(channels[name]).map((value) => Number(value.toPrecision(5))),
        beats: (own(beats, name) ?? []).map(({ peak, good }) => ({ time: peak, good })),
        // The rate looks back further than the advice does, and must not outlive the pulse.
        ...(placement === "flat" ? { bpm: null, quality: 0 } : found),
        placement,
      };
    });
    return { start: start + skipped / rate, step: every / rate, gaps, movement: movementIn(block), lanes };
  };
}
