import { followedChannel, pulseChannels } from "../../beats/follow";
import { intervalSeries } from "../../beats/intervals";
import { unmeasuredSpans } from "../../beats/unmeasured";
import { SMOOTHING_HZ } from "../../beats/wave";
import { apgOf } from "../../features/apg-points";
import { neighbourPairs, intervalsInMs } from "../../features/variability";
import { channelWave } from "../../features/cycles";
import { own } from "../../core/objects";
import type { Standard } from "../../features/reference/standard";
import { valueAt } from "../../core/signal/extrema";
import { lengthOf, mergeSpans, secondsOf } from "../../core/signal/signal";
import { isWithheld } from "../../core/signal/simulated";
import { extremeIndices } from "../../core/signal/thin";
import type { Beat, Shape, Signal } from "../../core/signal/types";
import { maximum, minimum } from "../../core/maths/descriptive";
import { counted, shortNumber } from "../../core/text";
import { ALERT, Chart, colour, extent, type Frame, INK, namedAxis, type Point, stacked } from "./chart";
import { thinned } from "./thin";

/** A plot gives its SVG, or what the payload lacks. */
export type Drawn = { svg: string } | { lacks: string };

export interface PlotOptions {
  channel?: string;
  feature?: string;
  width?: number;
}

const MOST_CHANNELS = 6,
  MOST_BEAT_MARKS = 150,
  MOST_DOTS = 1500;

const LANE_HEIGHT = 100;
/** A channel shares an axis with the followed one if it widens that axis by no more than this. */
const MOST_FLATTENING = 10;

export const drawn = (chart: Chart): Drawn => ({ svg: chart.toString() });
const simulated = ({ meta }: Signal): boolean => meta.simulated === true;

/** The followed channel first, and then those that can share its axis without flattening it. */
export function shownChannels(signal: Signal, channel?: string): string[] {
  const all = Object.keys(signal.channels);
  if (channel || all.length === 1) return [channel || all[0]];
  if (pulseChannels(signal).length === 0) return all.slice(0, MOST_CHANNELS);
  const followed = followedChannel(signal);
  const rangeOf = (name: string): number[] => [
    minimum(signal.channels[name]),
    maximum(signal.channels[name]),
  ];
  const [low, high] = rangeOf(followed);
  const fits = (name: string): boolean => {
    const [otherLow, otherHigh] = rangeOf(name);
    return Math.max(high, otherHigh) - Math.min(low, otherLow) <= MOST_FLATTENING * (high - low);
  };
  const others = (all.length > MOST_CHANNELS ? pulseChannels(signal) : all).filter(
    (name) => name !== followed,
  );
  return [followed, ...others.filter(fits)].slice(0, MOST_CHANNELS);
}

const legendOf = (names: string[]): [string, string][] => names.map((name, index) => [name, colour(index)]);
export const peakPoint = (signal: Signal, channel: string, { peak }: Beat): Point => [
  peak,
  valueAt(signal.channels[channel], (peak - signal.start) * signal.rate),
];

export const waveform = (signal: Signal, options: PlotOptions): Drawn =>
  lengthOf(signal) === 0
    ? { lacks: "No samples yet" }
    : drawn(waveformChart(signal, options, { title: "Waveform" }));

function waveformChart(
  signal: Signal,
  { channel, width }: PlotOptions,
  frame: Pick<Frame, "title" | "height">,
): Chart {
  const names = shownChannels(signal, channel);
  const lines = names.map((name) =>
    thinned(signal.channels[name], width ? 900 : 500, signal.start, 1 / signal.rate),
  );
  const range = extent(lines.flat().map(([, value]) => value));
  // Beats and shading belong to one channel, so that they agree.
  const [followed] = names;
  const spans = mergeSpans(unmeasuredSpans(signal, followed));
  const beats = (own(signal.beats, followed) ?? [])
    .filter(({ good }) => good)
    .map((beat) => peakPoint(signal, followed, beat));
  const marked = signal.beats && beats.length <= MOST_BEAT_MARKS;
  const chart = new Chart({
    ...frame,
    width,
    simulated: simulated(signal),
    x: { label: "Time (s)", range: [signal.start, signal.start + secondsOf(signal)] },
    y: { label: "Signal units", range },
    legend: [
      ...legendOf(names),
      ...(marked ? [[names.length > 1 ? `good beat of ${followed}` : "good beat", INK] as const] : []),
      ...(spans.length ? [["not measured", ALERT] as const] : []),
    ],
  });
  for (const { from, to } of spans) chart.rectangle([from, range[0]], [to, range[1]], ALERT, 0.2);
  lines.forEach((line, index) => chart.line(line, colour(index)));
  return marked ? chart.dots(beats, INK, 2.5) : chart;
}

/** Each channel on an axis of its own, one below the other. */
export function channels(signal: Signal, { width }: PlotOptions): Drawn {
  if (lengthOf(signal) === 0) return { lacks: "No samples yet" };
  const names = Object.keys(signal.channels).slice(0, MOST_CHANNELS);
  const charts = names.map((channel) =>
    waveformChart(signal, { channel, width }, { title: channel, height: LANE_HEIGHT }),
  );
  return { svg: stacked("The waveform of each channel", charts) };
}

export function beatOverApg(signal: Signal, { channel = followedChannel(signal) }: PlotOptions): Drawn {
  const beats = own(signal.beats, channel) ?? [];
  if (!beats.some((beat) => "a" in beat))
    return {
      lacks: beats.length || !signal.beats ? "Needs an apg-features node before it" : "No good beats",
    };
  const whole = beats.filter(({ good, onset, e }) => good && onset !== null && typeof e === "number");
  const [beat] = whole.sort((x, y) => (y.score ?? 0) - (x.score ?? 0));
  if (!beat) return { lacks: "No good beats" };
  const [from, to] = [
    beat.onset! - 0.05,
    Math.min(beats[beats.indexOf(beat) + 1]?.onset ?? Infinity, beat.onset! + 1),
  ];
  const first = Math.max(0, Math.round((from - 1 - signal.start) * signal.rate));
  const excerpt = {
    ...signal,
    start: signal.start + first / signal.rate,
    channels: { beat: signal.channels[channel].slice(first, first + Math.ceil(3.5 * signal.rate)) },
  };
  const wave = channelWave(
    excerpt,
    "beat",
    Number(signal.steps.findLast(({ node }) => node === "apg-features")?.smoothing) || SMOOTHING_HZ,
    4,
  );
  const apg = apgOf(wave).level;
  const at = (curve: Float64Array, time: number): number => valueAt(curve, wave.positionOf(time));
  const [base, top] = [at(wave.level, beat.onset!), at(wave.level, beat.peak)];
  const onPulse = (time: number): Point => [
    1000 * (time - beat.onset!),
    (at(wave.level, time) - base) / (top - base),
  ];
  const onApg = (time: number): Point => [1000 * (time - beat.onset!), at(apg, time) / at(apg, beat.a!)];
  const times = Array.from({ length: 140 }, (_, step) => from + (step * (to - from)) / 139);
  const chart = new Chart({
    title: `One beat of ${channel} and its APG`,
    simulated: simulated(signal),
    x: { label: "Time from onset (ms)", range: [-50, 1000 * (to - beat.onset!)] },
    y: { label: "Share of peak, or of a", range: extent([1, ...times.map((time) => onApg(time)[1])], 0.14) },
    legend: legendOf(["pulse", "second derivative"]),
  })
    .line(times.map(onPulse), colour(0))
    .line(times.map(onApg), colour(1));
  for (const name of ["a", "b", "c", "d", "e"] as const) {
    const time = beat[name];
    if (typeof time === "number")
      chart.dots([onApg(time)], INK).label(onApg(time), name, name === "b" || name === "d" ? -15 : 7);
  }
  return drawn(chart);
}

export function spectrum(signal: Signal, { channel }: PlotOptions): Drawn {
  const names = shownChannels(signal, channel).filter((name) => own(signal.spectra, name));
  if (names.length === 0)
    return { lacks: signal.spectra ? "The signal is flat or too short" : "Needs a harmonics node before it" };
  const edges = (signal.steps.findLast(({ node }) => node === "ber")?.edges ?? []) as number[];
  const highest = Math.min(signal.rate / 2, 25, edges.at(-1) ?? 20);
  const lines = names
    .map((name) => signal.spectra![name])
    .map(({ amplitudes, step }) =>
      thinned(amplitudes.slice(0, Math.floor(highest / step) + 1), 500, 0, step),
    );
  const top = 1.18 * maximum(lines.flat().map(([, amplitude]) => amplitude));
  const chart = new Chart({
    title: edges.length ? `Spectrum, and band energies of ${names[0]} (%)` : "Spectrum",
    simulated: simulated(signal),
    legend: legendOf(names),
    x: { label: "Frequency (Hz)", range: [0, highest] },
    y: { label: "Amplitude (signal units)", range: [0, top] },
  });
  edges.slice(1).forEach((edge, band) => {
    const share = own(signal.features, `${names[0]}_ber_${band + 1}`);
    if (band % 2 === 0) chart.rectangle([edges[band], 0], [edge, top], INK, 0.07);
    if (typeof share === "number" && edge <= highest)
      chart.label([(edges[band] + edge) / 2, top], share.toFixed(share < 10 ? 1 : 0), -12);
  });
  lines.forEach((line, index) => chart.line(line, colour(index)));
  return drawn(chart);
}

export function poincare(signal: Signal, { channel = followedChannel(signal) }: PlotOptions): Drawn {
  if (!own(signal.beats, channel)) return { lacks: "Needs a peak-detect node before it" };
  const pairs = neighbourPairs(intervalsInMs(signal, channel));
  if (pairs.length < 5) return { lacks: "Too few good beats" };
  const range = extent(pairs.flat(), 0.15);
  const [sd1, sd2] = ["sd1_ms", "sd2_ms"].map((name) => own(signal.features, `${channel}_${name}`));
  return drawn(
    new Chart({
      title: `Poincaré plot of ${channel}`,
      simulated: simulated(signal),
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
    simulated: simulated(signal),
    x: { label: "Time (s)", range: [signal.start, signal.start + secondsOf(signal)] },
    y: { label: "Interval (ms)", range: extent(values, 0.15) },
  });
  return drawn(chart.dots(points, colour(0), 2.5));
}

const LANDMARKS = ["onset", "peak", "notch", "diastolic"] as const;
const LANDMARK_SECONDS = 4;

/** A few good beats with their landmarks. */
export function landmarks(signal: Signal, { channel = followedChannel(signal) }: PlotOptions): Drawn {
  const beats = own(signal.beats, channel)?.filter(({ good }) => good) ?? [];
  if (!beats.some((beat) => "notch" in beat))
    return {
      lacks: beats.length || !signal.beats ? "Needs a contour-features node before it" : "No good beats",
    };
  const samples = signal.channels[channel];
  const first = Math.max(0, Math.round((beats[0].peak - 0.4 - signal.start) * signal.rate));
  const line = thinned(
    samples.slice(first, first + LANDMARK_SECONDS * signal.rate),
    500,
    signal.start + first / signal.rate,
    1 / signal.rate,
  );
  const range = [line[0][0], line.at(-1)![0]] as const;
  const chart = new Chart({
    title: `Landmarks on ${channel}`,
    simulated: simulated(signal),
    x: { label: "Time (s)", range },
    y: { label: "Signal units", range: extent(line.map(([, value]) => value)) },
    legend: LANDMARKS.map((name, index) => [name, colour(index + 1)]),
  }).line(line, colour(0));
  LANDMARKS.forEach((name, index) => {
    const times = beats
      .flatMap((beat) => beat[name] ?? [])
      .filter((time) => time >= range[0] && time <= range[1]);
    chart.dots(
      times.map((time) => [time, valueAt(samples, (time - signal.start) * signal.rate)]),
      colour(index + 1),
      3.5,
    );
  });
  return drawn(chart);
}

export function shares(signal: Signal): Drawn {
  if (!signal.dosha?.shares)
    return {
      lacks: signal.dosha ? "Needs a pulse at vata, pitta and kapha" : "Needs a dosha node before it",
    };
  const entries = Object.entries(signal.dosha.shares);
  const chart = new Chart({
    title: `By the studies' rule: ${signal.dosha.dominant}`,
    simulated: simulated(signal),
    x: namedAxis(
      "Wrist point",
      entries.map(([point]) => point),
    ),
    y: { label: "Share of amplitude (%)", range: [0, 120 * maximum(entries.map(([, share]) => share))] },
  });
  entries.forEach(([, share], index) =>
    chart
      .rectangle([index - 0.3, 0], [index + 0.3, 100 * share], colour(index))
      .label([index, 100 * share], `${Math.round(100 * share)}%`, 5),
  );
  return drawn(chart);
}

export function overStandard(signal: Signal, { channel }: PlotOptions): Drawn {
  const name = channel ?? signal.deviation?.points[0] ?? followedChannel(signal);
  const [usual, shape] = [own(signal.deviation?.standard, name), own(signal.shapes, name)];
  if (isWithheld(signal, signal.deviation))
    return { lacks: "No comparison: the standard pulse is simulated" };
  if (!usual || !shape)
    return { lacks: usual ? "No good beats" : "Needs a reference node with a standard for this channel" };
  const distance = own(signal.features, `${name}_shape_distance`);
  const straying = signal.deviation!.features.filter((feature) => feature.startsWith(`${name}_`)).length;
  const title = `${name}: shape ${distance?.toFixed(1) ?? "?"} SD off, ${counted(straying, "feature")} out`;
  return standardChart(title, simulated(signal), usual, [
    String(signal.meta.subject ?? "this record"),
    shape,
  ]);
}

/** A standard pulse by itself. */
export function standardPulse(
  { shapes, simulated: isSimulated }: Standard,
  { channel = Object.keys(shapes)[0] }: PlotOptions,
): Drawn {
  const shape = own(shapes, channel);
  return shape
    ? standardChart(`The standard pulse of ${channel}`, isSimulated, shape)
    : { lacks: "The standard has no such channel" };
}

function standardChart(
  title: string,
  isSimulated: boolean,
  usual: Shape,
  other?: [name: string, shape: Shape],
): Drawn {
  const along = (heights: number[]): Point[] =>
    heights.map((height, point) => [(100 * point) / (heights.length - 1), height]);
  const edge = (sign: number): Point[] =>
    along(usual.mean.map((height, point) => height + 2 * sign * usual.sd[point]));
  const otherLine = other ? along(other[1].mean) : [];
  const chart = new Chart({
    title,
    simulated: isSimulated,
    x: { label: "Position in the beat (%)", range: [0, 100] },
    y: {
      label: "Share of peak height",
      range: extent([...edge(1), ...edge(-1), ...otherLine].map(([, height]) => height)),
    },
    legend: legendOf(["standard ± 2 SD", ...(other ? [other[0]] : [])]),
  });
  return drawn(
    chart
      .area([...edge(1), ...edge(-1).reverse()], colour(0))
      .line(along(usual.mean), colour(0))
      .line(otherLine, colour(1)),
  );
}
