import type { VNode } from "preact";
import { useLayoutEffect } from "preact/hooks";
import type uPlot from "uplot";
import { indexOfMaximum, maximum, minimum } from "../../core/maths/descriptive";
import type { Lane } from "../../study/live/lanes";
import type { Placement } from "../../study/live/placement";
import { dot, line, padded, shade, shadeMovement, showData, timeAxis, usePlot, valueAxis } from "../plot";
import { t } from "../words";
import { advanceEdge, liveStream } from "./lane-store";

const ADVICE: Record<Placement, [tone: string, state: string, advice: string]> = {
  good: ["good", t("lane.good"), ""],
  listening: ["", t("lane.listening"), t("lane.listening.advice")],
  flat: ["bad", t("lane.flat"), t("lane.flat.advice")],
  weak: ["warn", t("lane.weak"), t("lane.weak.advice")],
  clipping: ["warn", t("lane.clipping"), t("lane.clipping.advice")],
  "no pulse": ["warn", t("lane.noPulse"), t("lane.noPulse.advice")],
  moving: ["warn", t("lane.moving"), t("lane.moving.advice")],
  unsteady: ["warn", t("lane.unsteady"), t("lane.unsteady.advice")],
};

const PEAK_SHIFT_SECONDS = 0.06;
const PIXELS_A_SECOND = 130;
const [FEWEST_SECONDS, MOST_SECONDS] = [4, 10];
/** The share of the way to its new range that the axis goes in one frame. */
const RANGE_EASING = 0.12;

interface LaneProps {
  topic: string;
  lane: Lane;
  showsRaw: boolean;
  onlyIntervals: boolean;
}

function Trace({ topic, lane: { name }, showsRaw, onlyIntervals }: LaneProps): VNode {
  const current = (): Lane | undefined => liveStream(topic)?.lanes.find((lane) => lane.name === name);
  const samplesOf = (lane: Lane): number[] => (showsRaw ? lane.raw : lane.filtered);

  function drawBeats(plot: uPlot): void {
    const [lane, times] = [current(), liveStream(topic)?.times];
    if (!lane || !times || times.length < 2) return;
    const indexAt = (time: number): number => Math.round((time - times[0]) / (times[1] - times[0]));
    const samples = samplesOf(lane);
    for (const { time, good } of lane.beats) {
      // The live high-pass brings a peak a little forward, so the dot goes on the top that is drawn.
      const [first, last] = [time - (showsRaw ? 0 : PEAK_SHIFT_SECONDS), time].map(indexAt);
      // Without a wave, it goes on the end of the interval that the beat closes.
      const top = onlyIntervals ? last - 1 : first + indexOfMaximum(samples.slice(first, last + 1));
      if (first >= 0) dot(plot, times[top], samples[top], good ? "good" : "warn", { hollow: !good });
    }
  }

  const { box, plot } = usePlot({
    series: [{}, line("accent", 2)],
    axes: [{ ...timeAxis(), size: 4, incrs: [1], space: 1, values: () => [] }, valueAxis()],
    scales: { y: { auto: false } },
    padding: [6, 0, 0, 0],
    under(drawn) {
      const { gaps = [], movement = [] } = liveStream(topic) ?? {};
      shadeMovement(drawn, movement, true);
      for (const { from, to } of gaps) shade(drawn, from, to, "gap");
    },
    over: drawBeats,
  });

  useLayoutEffect(() => {
    let range: number[] | undefined;
    let frame = requestAnimationFrame(function draw(now) {
      frame = requestAnimationFrame(draw);
      const [stream, lane] = [liveStream(topic), current()];
      if (!stream || !lane) return;
      const to = advanceEdge(stream, now);
      const from =
        to - Math.min(MOST_SECONDS, Math.max(FEWEST_SECONDS, plot.current!.width / PIXELS_A_SECOND));
      const visible = samplesOf(lane).slice(stream.times.findIndex((time) => time >= from));
      const wanted = padded(minimum(visible), maximum(visible));
      range = wanted.map((end, side) => (range ? range[side] + RANGE_EASING * (end - range[side]) : end));
      plot.current!.setScale("y", { min: range[0], max: range[1] });
      showData(plot.current!, [stream.times, samplesOf(lane)], from, to);
      // The benchmark reads how far the picture has come.
      box.current!.dataset.until = to.toFixed(3);
    });
    return () => cancelAnimationFrame(frame);
  }, [topic, name, showsRaw]);

  return <div class="plot" ref={box} role="img" aria-label={t("lane.trace", { channel: name })} />;
}

export function LaneView(props: LaneProps): VNode {
  const { name, bpm, quality, placement } = props.lane;
  const [tone, state, advice] = ADVICE[placement];
  return (
    <section class="card lane" aria-label={t("lane.channel", { channel: name })}>
      <header class="row">
        <h2>{name}</h2>
        <span class={`badge ${tone}`}>{state}</span>
        <span class="muted grow advice">{advice}</span>
        <span class="reading">
          {t("lane.rate", { rate: <strong>{bpm === null ? "–" : Math.round(bpm)}</strong> })}
        </span>
        <span class="reading">
          {t("lane.quality", { quality: <strong>{bpm === null ? "–" : quality?.toFixed(2)}</strong> })}
        </span>
      </header>
      <Trace {...props} />
    </section>
  );
}
