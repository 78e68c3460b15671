// The two plots that show where the trace is: the whole take, and the intervals around the view.
import type { VNode } from "preact";
import { useLayoutEffect } from "preact/hooks";
import uPlot from "uplot";
import type { UnmeasuredSpan } from "../../beats/unmeasured";
import { quantile } from "../../core/maths/descriptive";
import type { Span } from "../../core/signal/types";
import type { Series } from "../../study/views/trace-view";
import { colour, line, padded, shade, shadeMovement, showData, timeAxis, usePlot, valueAxis } from "../plot";
import { t } from "../words";
import { useGestures } from "./gestures";
import { CLOSE_SECONDS, type Viewport } from "./viewport";

/** The overview's axis ignores this share of its points at each end, so that one jolt does not flatten the rest. */
const JOLT_SHARE = 0.02;
const LEAST_INTERVAL_SECONDS = 120;
const AIM_PIXELS = 20;
/** The strip is low, and at the usual spacing its axis might have only one number. */
const LEAST_TICK_PIXELS = 16;

/** What a strip shows until its points have come. */
export const NO_POINTS: [number[], number[]] = [[], []];

interface StripProps {
  viewport: Viewport;
  series: Series;
  spans: readonly UnmeasuredSpan[];
}

/** The intervals follow the trace, but always cover two minutes or more. They move only in steps. */
export function intervalSpan({ whole, middle, seconds }: Viewport): Span {
  const size = Math.min(whole.to - whole.from, Math.max(LEAST_INTERVAL_SECONDS, seconds));
  const step = seconds < LEAST_INTERVAL_SECONDS / 2 ? size / 4 : 0;
  const centre = step ? step * Math.round(middle / step) : middle;
  const from = Math.max(whole.from, Math.min(whole.to - size, centre - size / 2));
  return { from, to: from + Math.max(size, 1) };
}

function drawContext(plot: uPlot, { viewport, spans }: StripProps): void {
  for (const { from, to, kind } of spans) shade(plot, from, to, kind);
  shade(plot, viewport.from, viewport.to, "view");
  for (const edge of [viewport.from, viewport.to]) shade(plot, edge, edge, "accent");
}

export function Overview(props: StripProps & { movement?: readonly Span[] }): VNode {
  const { viewport, series, spans } = props;
  const robustRange = ({ data }: uPlot): [number, number] =>
    padded(
      quantile(data[1] as number[], JOLT_SHARE) || 0,
      quantile(data[1] as number[], 1 - JOLT_SHARE) || 0,
      0.4,
    );
  const { box, plot } = usePlot({
    series: [{}, line("faint", 1)],
    axes: [timeAxis(), { ...valueAxis(), values: () => [], grid: { show: false } }],
    scales: { y: { range: robustRange } },
    padding: [2, 22, 0, 0],
    over(drawn) {
      for (const { from, to, kind } of spans) shade(drawn, from, to, kind);
      shadeMovement(drawn, props.movement);
    },
  });
  useLayoutEffect(
    () =>
      showData(
        plot.current!,
        series,
        viewport.whole.from,
        Math.max(viewport.whole.to, viewport.whole.from + 1),
      ),
    [series, spans],
  );
  // The view is a box over the plot, so that moving it draws nothing anew.
  useLayoutEffect(() => {
    const { whole, from, to } = viewport;
    const percent = (seconds: number): string => `${(100 * seconds) / Math.max(1, whole.to - whole.from)}%`;
    const { over } = plot.current!;
    const { style } = over.querySelector("i") ?? over.appendChild(document.createElement("i"));
    Object.assign(style, { left: percent(from - whole.from), width: percent(to - from) });
  }, [viewport.from, viewport.to]);
  useGestures(plot, { click: (time) => viewport.show(time), drag: ({ to }) => viewport.show(to) });
  return <div class="plot overview" ref={box} role="img" aria-label={t("plot.overview")} />;
}

export function Intervals(props: StripProps & { unused: Series }): VNode {
  const { viewport, series: used, unused, spans } = props;
  const series: Series = [
    [...used[0], ...unused[0]],
    [...used[1], ...unused[1]],
  ];
  const { from, to } = intervalSpan(viewport);
  const points = { show: true, size: 4, width: 0, fill: () => colour("accent") };
  const { box, plot } = usePlot({
    series: [
      {},
      { paths: () => null, points },
      {
        paths: () => null,
        points: { ...points, size: 8, width: 1.5, stroke: () => colour("bad"), fill: () => colour("card") },
      },
    ],
    axes: [timeAxis(), { ...valueAxis(), space: LEAST_TICK_PIXELS }],
    scales: { y: { range: (_plot, low, high) => padded(low, high) } },
    padding: [6, 22, 0, 0],
    under: (drawn) => drawContext(drawn, props),
  });
  useLayoutEffect(
    () => showData(plot.current!, uPlot.join([used, unused]), from, to),
    [used, unused, spans, viewport.from, viewport.to],
  );

  /** Goes to the beat whose dot is nearest on the screen, so that an outlier can be picked from a crowd. */
  function click(time: number, { clientY }: PointerEvent): void {
    const chart = plot.current!;
    const [x, y] = [chart.valToPos(time, "x"), clientY - chart.over.getBoundingClientRect().top];
    const distances = series[0].map((at, i) =>
      Math.hypot(chart.valToPos(at, "x") - x, chart.valToPos(series[1][i], "y") - y),
    );
    const least = Math.min(...distances);
    if (least > AIM_PIXELS) viewport.show(time);
    else viewport.show(series[0][distances.indexOf(least)], Math.min(viewport.seconds, CLOSE_SECONDS));
  }
  useGestures(plot, { click });

  return <div class="plot intervals" ref={box} role="img" aria-label={t("plot.intervals")} />;
}
