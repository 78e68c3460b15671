// uPlot, sized to its box and coloured by the page's theme.
import type { RefObject } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import uPlot from "uplot";
import type { Span } from "../core/signal/types";
import { shortNumber } from "../core/text";
import { clock } from "./format";

const DARK = matchMedia("(prefers-color-scheme: dark)");
const FONT = "12px system-ui, sans-serif";
const MOVEMENT_BAND_PIXELS = 6;
const TIME_STEPS = [
  0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14_400,
  43_200,
];

const colours = new Map<string, string>();
DARK.addEventListener("change", () => colours.clear());

/** One of the style sheet's colours, such as "accent". */
export function colour(name: string): string {
  if (!colours.has(name))
    colours.set(name, getComputedStyle(document.documentElement).getPropertyValue(`--${name}`));
  return colours.get(name)!;
}

const axis = (): uPlot.Axis => ({
  font: FONT,
  stroke: () => colour("muted"),
  grid: { stroke: () => colour("grid"), width: 1 },
  ticks: { show: false },
});

export const timeAxis = (): uPlot.Axis => ({
  ...axis(),
  size: 24,
  gap: 6,
  space: 80,
  incrs: TIME_STEPS,
  values: (_plot, times, _axis, _space, step) =>
    times.map((time) => clock(time, step < 0.1 ? 2 : step < 1 ? 1 : 0)),
});

export const valueAxis = (): uPlot.Axis => ({
  ...axis(),
  size: 56,
  // A tick that the axis's filter has hidden comes as null.
  values: (_plot, values: (number | null)[]) =>
    values.map((value) => (value === null ? "" : shortNumber(value, 6))),
});

export const line = (name: string, width = 1.5): uPlot.Series => ({
  stroke: () => colour(name),
  width,
  points: { show: false },
  pxAlign: 0,
});

/** From `low` to `high` with a margin, and never empty. */
export function padded(low: number | null, high: number | null, margin = 0.12): [number, number] {
  const room = margin * ((high ?? 0) - (low ?? 0)) || 1;
  return [(low ?? 0) - room, (high ?? 0) + room];
}

export interface PlotParts extends Pick<uPlot.Options, "series" | "axes" | "scales" | "padding"> {
  /** Drawn under and over the lines. */
  under?(plot: uPlot): void;
  over?(plot: uPlot): void;
}

/** Keeps a hook's drawing within the axes. */
const clipped =
  (draw?: (plot: uPlot) => void) =>
  (plot: uPlot): void => {
    const { ctx, bbox } = plot;
    ctx.save();
    ctx.beginPath();
    ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
    ctx.clip();
    draw?.(plot);
    ctx.restore();
  };

/** A plot that fills the element which `box` is put on. Its options are fixed, but its hooks are always the latest. */
export function usePlot(parts: PlotParts): {
  box: RefObject<HTMLDivElement | null>;
  plot: RefObject<uPlot | null>;
} {
  const box = useRef<HTMLDivElement | null>(null);
  const plot = useRef<uPlot | null>(null);
  const latest = useRef(parts);
  latest.current = parts;

  useLayoutEffect(() => {
    const element = box.current!;
    const size = (): { width: number; height: number } => ({
      width: element.clientWidth,
      height: element.clientHeight,
    });
    const { under, over, scales, ...options } = parts;
    const hooks = {
      drawAxes: [clipped((drawn) => latest.current.under?.(drawn))],
      draw: [clipped((drawn) => latest.current.over?.(drawn))],
    };
    const made = new uPlot(
      {
        ...options,
        ...size(),
        hooks,
        scales: { ...scales, x: { time: false, auto: false } },
        legend: { show: false },
        cursor: { show: false },
      },
      options.series.map(() => new Float64Array()),
      element,
    );
    plot.current = made;
    const resizing = new ResizeObserver(() => made.setSize(size()));
    const recolour = (): void => made.redraw();
    resizing.observe(element);
    DARK.addEventListener("change", recolour);
    return () => {
      resizing.disconnect();
      DARK.removeEventListener("change", recolour);
      made.destroy();
    };
  }, []);

  return { box, plot };
}

/** Shows `data` between two times. */
export function showData(plot: uPlot, data: uPlot.AlignedData, from: number, to: number): void {
  plot.batch(() => {
    plot.setData(data, false);
    plot.setScale("x", { min: from, max: to });
  });
}

/** The time under a pointer. */
export const timeAt = (plot: uPlot, clientX: number): number =>
  plot.posToVal(clientX - plot.over.getBoundingClientRect().left, "x");

const xOf = (plot: uPlot, time: number): number => plot.valToPos(time, "x", true);

/** A band from the top down, by default to the bottom, and never too thin to see. */
export function shade(plot: uPlot, from: number, to: number, name: string, pixels?: number): void {
  const { ctx, bbox } = plot;
  if (to < plot.scales.x.min! || from > plot.scales.x.max!) return;
  const left = Math.max(bbox.left, xOf(plot, from));
  ctx.fillStyle = colour(name);
  ctx.fillRect(
    left,
    bbox.top,
    Math.max(devicePixelRatio, Math.min(bbox.left + bbox.width, xOf(plot, to)) - left),
    pixels ? pixels * devicePixelRatio : bbox.height,
  );
}

/** A band along the top. Only a plot without other shades is `filled` below it, since a moving stretch is mostly doubtful too. */
export function shadeMovement(plot: uPlot, movement: readonly Span[] = [], filled = false): void {
  for (const { from, to } of movement) {
    if (filled) shade(plot, from, to, "movement");
    shade(plot, from, to, "movement-band", MOVEMENT_BAND_PIXELS);
  }
}

export function dot(
  plot: uPlot,
  time: number,
  value: number,
  name: string,
  { radius = 3.5, hollow = false, scale = "y" } = {},
): void {
  const { ctx } = plot;
  ctx.beginPath();
  ctx.arc(xOf(plot, time), plot.valToPos(value, scale, true), radius * devicePixelRatio, 0, 2 * Math.PI);
  ctx.fillStyle = colour(hollow ? "card" : name);
  ctx.strokeStyle = colour(name);
  ctx.lineWidth = 1.5 * devicePixelRatio;
  ctx.fill();
  if (hollow) ctx.stroke();
}

/** Text at a time, and at a height in the canvas's own pixels. */
export function caption(
  plot: uPlot,
  time: number,
  y: number,
  text: string,
  name: string,
  align: CanvasTextAlign = "center",
): void {
  const { ctx } = plot;
  ctx.font = `${12 * devicePixelRatio}px system-ui, sans-serif`;
  ctx.fillStyle = colour(name);
  ctx.textAlign = align;
  ctx.textBaseline = "middle";
  ctx.fillText(text, xOf(plot, time), y);
}

/** A thin upright line, with its text at the top. */
export function flag(plot: uPlot, time: number, text: string, name: string): void {
  shade(plot, time, time, name);
  caption(plot, time, plot.bbox.top + 9 * devicePixelRatio, ` ${text}`, name, "left");
}
