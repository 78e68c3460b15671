// The Record view's lanes. They help to place the sensor; the study's numbers come from the flow.
import { livePeaks } from "../../beats/detect-peaks";
import { liveMovement } from "../../beats/track/movement";
import { mapValues, own, range } from "../../core/objects";
import { overChannels } from "../../core/signal/deferred";
import { pulseNames } from "../../core/signal/roles";
import { hasWave, lengthOf, makeSignal, secondsOf } from "../../core/signal/signal";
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
/** A lane's rate may be that of the steps until this long after they end. */
const SETTLING_SECONDS = 6;

const INTERVAL_STEP_SECONDS = 0.05;

/** Without a wave, a lane shows each interval in ms, for as long as it lasted. */
function intervalLaneMaker(first: Signal): (block: Signal) => LanePiece {
  const detect = livePeaks(first);
  let shown = 0;
  return (block) => {
    const { beats, features } = detect(block);
    const start = first.start + shown * INTERVAL_STEP_SECONDS;
    const count = Math.max(0, Math.ceil((block.start + secondsOf(block) - start) / INTERVAL_STEP_SECONDS));
    shown += count;
    const lanes = Object.entries(beats!).map(([name, own]): Lane => {
      const times = [block.start, ...own.map(({ peak }) => peak)];
      const values = range(count).map((point) => {
        const next = times.findIndex((time) => time > start + point * INTERVAL_STEP_SECONDS);
        return Math.round(1000 * (next > 0 ? times[next] - times[next - 1] : times.at(-1)! - times.at(-2)!));
      });
      const found = { bpm: features[`${name}_rate_bpm`], quality: features[`${name}_quality`] };
      return {
        name,
        raw: values,
        filtered: values,
        beats: own.map(({ peak, good }) => ({ time: peak, good })),
        ...found,
        placement: "good",
      };
    });
    return { start, step: INTERVAL_STEP_SECONDS, gaps: block.gaps, movement: [], lanes };
  };
}

/** For the blocks of one unbroken stream in turn, from `first` on. */
export function laneMaker(first: Signal): (block: Signal) => LanePiece {
  if (!hasWave(first)) return intervalLaneMaker(first);
  const { rate } = first;
  const lowpass = blockFilter(
    planBandpass(rate, { ...HUM_FILTER, lowpass: Math.min(HUM_FILTER.lowpass, 0.4 * rate) }),
  );
  const highpass = blockFilter(planBandpass(rate, { edges: "highpass" }));
  const every = Math.ceil(rate / SHOWN_RATE);
  let detect: ReturnType<typeof livePeaks> | undefined;
  let recent = overChannels(first, (): number[] => []);
  let seen = 0;
  let movedAt = -Infinity;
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
    const movement = movementIn(block);
    movedAt = movement.at(-1)?.to ?? movedAt;
    const isMoving = start < movedAt + SETTLING_SECONDS;
    const lanes = pulseNames(block).map((name): Lane => {
      const found = { bpm: features[`${name}_rate_bpm`], quality: features[`${name}_quality`] };
      const judged = judgePlacement(recent[name], found);
      const placement = isMoving && judged !== "flat" ? "moving" : judged;
      return {
        name,
        raw: shown(block.channels[name]),
        filtered: shown(channels[name]).map((value) => Number(value.toPrecision(5))),
        beats: (own(beats, name) ?? []).map(({ peak, good }) => ({ time: peak, good })),
        // The rate looks back further than the advice does, and must not outlive the pulse.
        ...(placement === "flat" || placement === "moving" ? { bpm: null, quality: 0 } : found),
        placement,
      };
    });
    return { start: start + skipped / rate, step: every / rate, gaps, movement, lanes };
  };
}
