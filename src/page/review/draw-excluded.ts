// The trace breaks off at an excluded span, and what was there is drawn dimmed.
import type uPlot from "uplot";
import { maximum, minimum } from "../../core/maths/descriptive";
import type { TraceReply } from "../../study/protocol";
import { colour } from "../plot";

/** The trace without its points in excluded spans. A null in each span breaks the line. */
export function keptTrace(view?: TraceReply): [times: number[], values: (number | null)[]] {
  const { trace: [times, values] = [[], []], excluded = [] } = view ?? {};
  const points = [
    ...times
      .map((time, index) => ({ time, value: values[index] }))
      .filter(({ time }) => !excluded.some(({ from, to }) => from <= time && time <= to)),
    ...excluded.map(({ from, to }) => ({ time: (from + to) / 2, value: null })),
  ].sort((a, b) => a.time - b.time);
  return [points.map(({ time }) => time), points.map(({ value }) => value)];
}

export function excludedRange(view?: TraceReply): [low: number | null, high: number | null] {
  const values = view?.excluded.flatMap(({ trace }) => trace[1]) ?? [];
  return values.length ? [minimum(values), maximum(values)] : [null, null];
}

export function drawExcluded(plot: uPlot, { excluded }: TraceReply): void {
  const { ctx, bbox } = plot;
  const xOf = (time: number): number => plot.valToPos(time, "x", true);
  for (const {
    from,
    to,
    trace: [times, values],
  } of excluded) {
    ctx.save();
    ctx.beginPath();
    ctx.rect(xOf(from), bbox.top, xOf(to) - xOf(from), bbox.height);
    ctx.clip();
    ctx.beginPath();
    times.forEach((time, index) => ctx.lineTo(xOf(time), plot.valToPos(values[index], "y", true)));
    ctx.strokeStyle = colour("faint");
    ctx.lineWidth = plot.series[1].width! * devicePixelRatio;
    ctx.stroke();
    ctx.restore();
  }
}
