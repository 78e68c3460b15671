import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import uPlot from "uplot";
import type { UnmeasuredSpan } from "../../beats/unmeasured";
import type { Part } from "../../core/signal/parts";
import type { EventMark, Span } from "../../core/signal/types";
import type { TraceReply } from "../../study/protocol";
import {
  caption,
  flag,
  line,
  padded,
  shade,
  shadeMovement,
  showData,
  timeAxis,
  usePlot,
  valueAxis,
} from "../plot";
import { t } from "../words";
import { drawBeats, drawParts, pixelsASecond } from "./draw-beats";
import { drawExcluded, excludedRange, keptTrace } from "./draw-excluded";
import { useGestures } from "./gestures";
import type { Viewport } from "./viewport";

/** How far a click may miss a beat, with a mouse and with a finger. */
const AIM_PIXELS = { mouse: 10, finger: 20 };
/** Zoomed out further than this, a click zooms in, because no one beat can be aimed at. */
const LEAST_PIXELS_A_SECOND = 18;

const HAIRLINE_FROM_SECONDS = 30;
const MIDDLE_BUTTON = 4;

interface TraceProps {
  viewport: Viewport;
  view?: TraceReply;
  isCurrent: boolean;
  spans: readonly UnmeasuredSpan[];
  movement?: readonly Span[];
  /** Excluded by this page, and perhaps not yet by the flow. */
  excluded: readonly Span[];
  removed: readonly number[];
  marks: readonly EventMark[];
  parts?: readonly Part[];
  /** Where a span that is being marked with the keyboard began. */
  spanStart?: number;
  isCorrecting: boolean;
  /** A span has been dragged. */
  onSpan(span: Span): void;
  /** `reach` is the seconds by which the click may have missed. */
  onClick(time: number, reach: number): void;
}

export function Trace(props: TraceProps): VNode {
  const { viewport, view, spans, excluded, removed, marks, spanStart, isCorrecting } = props;
  const [dragged, setDragged] = useState<Span>();
  const pending = dragged ?? (spanStart === undefined ? undefined : ordered(spanStart, viewport.middle));
  const latestView = useRef(view);
  latestView.current = view;
  const hasApg = (plot: uPlot): boolean => plot.data[2].some((value) => typeof value === "number");

  const { box, plot } = usePlot({
    series: [{}, line("accent"), { ...line("second", 1.25), scale: "apg", spanGaps: true }],
    axes: [
      timeAxis(),
      // Beside the APG, the pulse's values would mislead.
      {
        ...valueAxis(),
        filter: (drawn, values) =>
          values.map((value) => (hasApg(drawn) && value < drawn.series[1].min! ? null : value)),
      },
    ],
    padding: [8, 22, 0, 0],
    scales: {
      // With the APG, the pulse keeps to the upper part and the APG to the lower.
      y: {
        range(drawn, low, high) {
          // What was excluded may be a jolt that would flatten the rest, so it sets the scale only when it is alone.
          const [least, most] = low === null ? excludedRange(latestView.current) : [low, high];
          const [from, to] = padded(least, most, hasApg(drawn) ? 0.3 : 0.15);
          return [hasApg(drawn) ? from - 0.6 * (to - from) : from, to];
        },
      },
      apg: {
        range(_drawn, low, high) {
          const [from, to] = padded(low, high, 0.33);
          return [from, to + 1.1 * (to - from)];
        },
      },
    },
    under(drawn) {
      shadeMovement(drawn, props.movement);
      for (const { from, to, kind } of spans) if (kind !== "excluded") shade(drawn, from, to, kind);
      for (const { from, to } of pending ? [...excluded, pending] : excluded)
        shade(drawn, from, to, "excluded");
      if (view) drawExcluded(drawn, view);
      shade(drawn, viewport.middle, viewport.middle, "cursor");
    },
    over(drawn) {
      if (view) drawBeats(drawn, view);
      drawParts(drawn, props.parts ?? []);
      const foot = drawn.bbox.top + drawn.bbox.height - 8 * devicePixelRatio;
      if (view?.apg) caption(drawn, viewport.from, foot, ` ${t("plot.apg")}`, "second", "left");
      for (const time of removed) caption(drawn, time, drawn.bbox.top + 8 * devicePixelRatio, "✕", "edit");
      for (const { time, text } of marks) flag(drawn, time, text, "text");
    },
  });

  useLayoutEffect(() => {
    const [trace, apg] = [keptTrace(view), view?.apg];
    const data = apg ? uPlot.join([trace, apg]) : ([...trace, trace[0].map(() => null)] as uPlot.AlignedData);
    // A browser draws a hairline many times faster, which counts when the beats are a solid band.
    plot.current!.series[1].width = viewport.seconds > HAIRLINE_FROM_SECONDS ? 1 / devicePixelRatio : 1.5;
    showData(plot.current!, data, viewport.from, viewport.to);
  }, [
    view,
    viewport.from,
    viewport.to,
    spans,
    excluded,
    removed,
    marks,
    props.parts,
    pending?.from,
    pending?.to,
  ]);

  useGestures(plot, {
    zoom: viewport.zoom,
    pan: viewport.pan,
    cancel: () => setDragged(undefined),
    drag({ from, to, moved, isDone }, { shiftKey, buttons }) {
      const moves = !dragged && (!isCorrecting || shiftKey || buttons === MIDDLE_BUTTON || isDone);
      if (moves) return viewport.pan(-moved);
      setDragged(isDone ? undefined : ordered(from, to));
      if (isDone) props.onSpan(ordered(from, to));
    },
    click(time, { pointerType }) {
      const scale = pixelsASecond(plot.current!);
      if (!isCorrecting) viewport.show(time);
      else if (scale < LEAST_PIXELS_A_SECOND)
        viewport.show(time, plot.current!.width / (5 * LEAST_PIXELS_A_SECOND));
      else props.onClick(time, AIM_PIXELS[pointerType === "touch" ? "finger" : "mouse"] / scale);
    },
  });

  return (
    <div
      class={`plot trace ${isCorrecting ? "correcting" : ""}`}
      ref={box}
      role="img"
      aria-label={t("plot.trace")}
      aria-busy={!props.isCurrent}
      data-from={viewport.from}
      data-to={viewport.to}
    />
  );
}

export const ordered = (a: number, b: number): Span => ({ from: Math.min(a, b), to: Math.max(a, b) });
