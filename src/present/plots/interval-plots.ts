import { followedChannel } from "../../beats/follow";
import { intervalSeries } from "../../beats/intervals";
import { own } from "../../core/objects";
import { secondsOf } from "../../core/signal/signal";
import { extremeIndices } from "../../core/signal/thin";
import type { Signal } from "../../core/signal/types";
import { shortNumber } from "../../core/text";
import { intervalsInMs, neighbourPairs } from "../../features/variability";
import { Chart, colour, extent, INK, type Point } from "./chart";
import { type Drawn, type PlotOptions } from "./plot";
import { drawn, isSimulatedSignal } from "./plot";

const MOST_DOTS = 1500;

export function poincare(signal: Signal, { channel = followedChannel(signal) }: PlotOptions): Drawn {
  if (!own(signal.beats, channel)) return { lacks: "Needs a peak-detect node before it" };
  const pairs = neighbourPairs(intervalsInMs(signal, channel));
  if (pairs.length < 5) return { lacks: "Too few good beats" };
  const range = extent(pairs.flat(), 0.15);
  const [sd1, sd2] = ["sd1_ms", "sd2_ms"].map((name) => own(signal.features, `${channel}_${name}`));
  return drawn(
    new Chart({
      title: `Poincaré plot of ${channel}`,
      simulated: isSimulatedSignal(signal),
      height: 220,
      x: { label: "Interval (ms)", range },
      y: { label: "Next interval (ms)", range },
      legend: [
        [
          sd1 && sd2
            ? `SD1 ${shortNumber(sd1, 3)} ms, SD2 ${shortNumber(sd2, 3)} ms`
            : "neighbouring intervals",
          colour(0),
        ],
        ["no change", INK],
      ],
    })
      .guide([range[0], range[0]], [range[1], range[1]])
      .dots(
        pairs.filter((_, index) => index % Math.ceil(pairs.length / MOST_DOTS) === 0),
        colour(0),
        2.5,
      ),
  );
}

export function intervals(signal: Signal, { channel = followedChannel(signal) }: PlotOptions): Drawn {
  if (!own(signal.beats, channel)) return { lacks: "Needs a peak-detect node before it" };
  const [times, values] = intervalSeries(signal, channel);
  if (times.length < 2) return { lacks: "Too few good beats" };
  const points = extremeIndices(values, { most: MOST_DOTS }).map((index): Point => [
    times[index],
    values[index],
  ]);
  const chart = new Chart({
    title: `Intervals of ${channel}`,
    simulated: isSimulatedSignal(signal),
    x: { label: "Time (s)", range: [signal.start, signal.start + secondsOf(signal)] },
    y: { label: "Interval (ms)", range: extent(values, 0.15) },
  });
  return drawn(chart.dots(points, colour(0), 2.5));
}
