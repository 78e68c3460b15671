// The flow bridges an excluded span with a straight line. This gives what was there, only to be looked at.
import { correlation, mean, sd } from "../../core/maths/descriptive";
import { excerptOf, samplesOf } from "../../core/signal/deferred";
import { excludedSpans } from "../../core/signal/edits";
import { valueAt } from "../../core/signal/extrema";
import { hasWave, makeSignal, mergeSpans, secondsOf } from "../../core/signal/signal";
import type { Signal, Span, Step } from "../../core/signal/types";
import { filterRecord } from "../../process/filters/apply";
import { type FilterPlan, planBandpass, planNotch } from "../../process/filters/plans";
import { rounded, samplesIn, type Series, traceSeries } from "./trace-view";

interface Channel {
  signal: Signal;
  channel: string;
}

export type ExcludedTrace = Span & { trace: Series };

/** The filters settle within this. */
const MARGIN_SECONDS = 8;
const COMPARED_SECONDS = 20;
const LEAST_POINTS = 4;
/** A view must not hold up a live stream. Spans beyond this many samples stay blank until it is zoomed in. */
const MOST_FILTERED_SAMPLES = 300_000;

function planOf(step: Step, rate: number): FilterPlan[] {
  // A filter that followed a resampling may not fit the take's own rate.
  const fits = (hz: unknown): hz is number => typeof hz === "number" && hz < rate / 2;
  const { node, frequency, highpass, lowpass, ...shape } = step;
  if (node === "notch" && fits(frequency)) return [planNotch(rate, { ...shape, frequency })];
  if (node !== "bandpass") return [];
  return [
    ...(fits(highpass) ? [planBandpass(rate, { ...shape, edges: "highpass", highpass })] : []),
    ...(fits(lowpass) ? [planBandpass(rate, { ...shape, edges: "lowpass", lowpass })] : []),
  ];
}

function filteredAround({ signal, channel }: Channel, { from, to }: Span, plans: FilterPlan[]): Signal {
  const { rate, start } = signal;
  const [first, end] = samplesIn(signal, { from: from - MARGIN_SECONDS, to: to + MARGIN_SECONDS });
  const channels = { excerpt: excerptOf(samplesOf(signal, channel), first, end) };
  return plans.reduce(
    filterRecord,
    makeSignal({ kind: "record", rate, start: start + first / rate, channels }),
  );
}

/** The middle of the longest stretch without a gap. */
function soundStretch(signal: Signal): Span {
  const gaps = mergeSpans(signal.gaps);
  const starts = [signal.start, ...gaps.map(({ to }) => to)];
  const { from, to } = starts
    .map((start, index) => ({ from: start, to: gaps[index]?.from ?? signal.start + secondsOf(signal) }))
    .reduce((a, b) => (b.to - b.from > a.to - a.from ? b : a));
  const spare = Math.max(0, to - from - COMPARED_SECONDS) / 2;
  return { from: from + spare, to: to - spare };
}

/** The flow may also have inverted or scaled the signal. A stretch that it kept shows how. */
function scalingTo(shown: Channel, raw: Channel, plans: FilterPlan[]): (value: number) => number {
  const stretch = soundStretch(shown.signal);
  const [first, end] = samplesIn(shown.signal, stretch);
  if (end - first < shown.signal.rate) return (value) => value;
  const wanted = excerptOf(samplesOf(shown.signal, shown.channel), first, end);
  const { channels, start, rate } = filteredAround(raw, stretch, plans);
  const ours = wanted.map((_, index) =>
    valueAt(channels.excerpt, (shown.signal.start + (first + index) / shown.signal.rate - start) * rate),
  );
  const gain = (Math.sign(correlation(ours, wanted)) * sd(wanted)) / sd(ours) || 1;
  const offset = mean(wanted) - gain * mean(ours);
  return (value) => rounded(gain * value + offset);
}

/** What `measured` excludes within `view`, through the filters and on the scale of the signal that is `shown`. */
export function excludedTraces(
  { raw, shown, measured }: { raw: Channel; shown: Channel; measured: Signal },
  view: Span,
  points: number,
): ExcludedTrace[] {
  const spans = excludedSpans(measured).filter(({ from, to }) => to > view.from && from < view.to);
  if (spans.length === 0) return [];
  const plans = measured.steps.flatMap((step) => planOf(step, raw.signal.rate));
  const scaled = shown.signal !== raw.signal && hasWave(raw.signal) && scalingTo(shown, raw, plans);
  let allowed = MOST_FILTERED_SAMPLES;

  function traceOf(part: Span): Series {
    const seconds = part.to - part.from;
    const share = LEAST_POINTS + Math.ceil((points * seconds) / (view.to - view.from));
    if (!scaled) return traceSeries(raw.signal, raw.channel, part, share);
    const samples = (seconds + 2 * MARGIN_SECONDS) * raw.signal.rate;
    if (samples > allowed) return [[], []];
    allowed -= samples;
    const [times, values] = traceSeries(filteredAround(raw, part, plans), "excerpt", part, share);
    return [times, values.map(scaled)];
  }
  return spans.map((span) => ({
    ...span,
    trace: traceOf({ from: Math.max(span.from, view.from), to: Math.min(span.to, view.to) }),
  }));
}
