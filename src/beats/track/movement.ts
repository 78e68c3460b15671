// When the sensor moved, by its accelerometer.
import { sum, variance } from "../../core/maths/descriptive";
import { type ChannelSamples, excerptOf, samplesOf } from "../../core/signal/deferred";
import { motionNames } from "../../core/signal/roles";
import { clipSpans, lengthOf, mergeSpans, secondsOf } from "../../core/signal/signal";
import { Trail } from "../../core/signal/trail";
import type { Signal, Span } from "../../core/signal/types";

/** Movement is judged in pieces of this length. */
const MOVEMENT_SECONDS = 1;
/** The SD of the acceleration, in g, above which a piece counts as moving. A slow walk gives over 0.1. */
const LEAST_MOVEMENT = 0.05;
/** No limb keeps up this many g, so larger values are in another unit. */
const MOST_STEADY_G = 4;
const MOST_LOOKED_AT = 2000;

/** The motion channels' samples, and how many of their units are one g: 1, unless they plainly are not in g. */
export function motionOf(signal: Signal): { axes: ChannelSamples[]; perG: number } {
  const axes = motionNames(signal).map((name) => samplesOf(signal, name));
  const stride = Math.ceil(lengthOf(signal) / MOST_LOOKED_AT);
  let [squares, count] = [0, 0];
  for (let i = 0; i < lengthOf(signal); i += stride, count++) squares += sum(axes.map((x) => x[i] ** 2));
  // Most of what an accelerometer reads is gravity.
  const size = Math.sqrt(squares / count);
  return { axes, perG: size > MOST_STEADY_G ? size : 1 };
}

/** The stretches in which the sensor moved. There are none without a motion channel. */
export function movementSpans(signal: Signal): Span[] {
  const { axes, perG } = motionOf(signal);
  const { rate, start } = signal;
  // What is left over is shared out, since a scrap is too short to judge.
  const piece = Math.ceil(lengthOf(signal) / Math.max(1, Math.floor(secondsOf(signal) / MOVEMENT_SECONDS)));
  const spans: Span[] = [];
  for (let from = 0; axes.length && from < lengthOf(signal); from += piece) {
    const to = Math.min(lengthOf(signal), from + piece);
    const spread = Math.sqrt(sum(axes.map((x) => variance(excerptOf(x, from, to)))));
    if (spread > LEAST_MOVEMENT * perG) spans.push({ from: start + from / rate, to: start + to / rate });
  }
  return mergeSpans(spans);
}

/** As `movementSpans`, for the blocks of one unbroken stream in turn. It judges the last second at each. */
export function liveMovement(): (block: Signal) => Span[] {
  const trail = new Trail(MOVEMENT_SECONDS);
  return (block) => {
    if (motionNames(block).length === 0) return [];
    trail.add(block);
    return clipSpans(movementSpans(trail.signal()!), block.start, block.start + secondsOf(block));
  };
}
