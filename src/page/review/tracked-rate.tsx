import type { VNode } from "preact";
import { useLayoutEffect } from "preact/hooks";
import type { Span, TrackPoint } from "../../core/signal/types";
import { colour, line, padded, shade, shadeMovement, showData, timeAxis, usePlot, valueAxis } from "../plot";
import { t } from "../words";
import { useGestures } from "./gestures";
import type { Viewport } from "./viewport";

/** The axis reaches this many beats a minute beyond the track, so that a steady rate looks steady. */
const AXIS_MARGIN = 5;

interface TrackedRateProps {
  viewport: Viewport;
  track: readonly TrackPoint[];
  movement?: readonly Span[];
}

/** The tracked rate over the whole take. */
export function TrackedRate({ viewport, track, movement }: TrackedRateProps): VNode {
  const { whole } = viewport;
  const { box, plot } = usePlot({
    // A rate between two unknown ones has no line, so there are dots too.
    series: [{}, { ...line("accent", 2), points: { show: true, size: 3, fill: () => colour("accent") } }],
    axes: [timeAxis(), valueAxis()],
    scales: {
      y: { range: (_plot, low, high) => padded(low && low - AXIS_MARGIN, high && high + AXIS_MARGIN) },
    },
    padding: [6, 22, 0, 0],
    under(drawn) {
      shadeMovement(drawn, movement, true);
      for (const edge of [viewport.from, viewport.to]) shade(drawn, edge, edge, "accent");
    },
  });
  useLayoutEffect(
    () =>
      showData(
        plot.current!,
        [track.map(({ time }) => time), track.map(({ bpm }) => bpm)],
        whole.from,
        whole.to,
      ),
    [track, viewport.from, viewport.to],
  );
  useGestures(plot, { click: (time) => viewport.show(time) });
  const isUnknown = track.every(({ bpm }) => bpm === null);
  return (
    <>
      <div class="row">
        <h2>{t("track.plotTitle")}</h2>
        <span class="muted grow">
          {isUnknown ? t("track.unknown") : movement ? t("track.withMotion") : t("track.withoutMotion")}
        </span>
      </div>
      <div class="plot tracked" ref={box} role="img" aria-label={t("plot.tracked")} />
    </>
  );
}
