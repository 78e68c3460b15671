// Mouse, pen and touch on a plot, as times.
import type { RefObject } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type uPlot from "uplot";
import { timeAt } from "../plot";

export interface Gestures {
  click?(time: number, event: PointerEvent): void;
  /** `moved` is the seconds since the last call. */
  drag?(drag: { from: number; to: number; moved: number; isDone: boolean }, event: PointerEvent): void;
  /** A drag was broken off. */
  cancel?(): void;
  zoom?(factor: number, about: number): void;
  pan?(seconds: number): void;
}

/** A press that moves fewer pixels than this is a click. */
const DRAG_PIXELS = 5;
const ZOOM_A_PIXEL = 0.002;
const PIXELS_A_LINE = 33;

export function useGestures(plot: RefObject<uPlot | null>, gestures: Gestures): void {
  const latest = useRef(gestures);
  latest.current = gestures;

  useEffect(() => {
    const chart = plot.current!;
    const { over } = chart;
    const pointers = new Map<number, number>();
    let press: { x: number; time: number; isDrag: boolean } | undefined;
    const secondsIn = (pixels: number): number => chart.posToVal(pixels, "x") - chart.posToVal(0, "x");

    function breakOff(): void {
      press = undefined;
      latest.current.cancel?.();
    }

    over.onpointerdown = (event) => {
      if (event.button > 1) return;
      over.setPointerCapture(event.pointerId);
      pointers.set(event.pointerId, event.clientX);
      if (pointers.size > 1) breakOff();
      else press = { x: event.clientX, time: timeAt(chart, event.clientX), isDrag: false };
    };
    over.onpointermove = (event) => {
      const before = pointers.get(event.pointerId);
      if (before === undefined) return;
      pointers.set(event.pointerId, event.clientX);
      const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
      if (other !== undefined) {
        const [was, is] = [before, event.clientX].map((x) => Math.max(4 * DRAG_PIXELS, Math.abs(x - other)));
        return latest.current.zoom?.(was / is, timeAt(chart, other));
      }
      if (!press || !(press.isDrag ||= Math.abs(event.clientX - press.x) >= DRAG_PIXELS)) return;
      const moved = secondsIn(event.clientX - before);
      latest.current.drag?.(
        { from: press.time, to: timeAt(chart, event.clientX), moved, isDone: false },
        event,
      );
    };
    over.onpointerup = (event) => {
      pointers.delete(event.pointerId);
      if (press?.isDrag)
        latest.current.drag?.(
          { from: press.time, to: timeAt(chart, event.clientX), moved: 0, isDone: true },
          event,
        );
      else if (press && event.button === 0) latest.current.click?.(press.time, event);
      press = undefined;
    };
    over.onpointercancel = (event) => {
      pointers.delete(event.pointerId);
      breakOff();
    };
    over.onwheel = (event) => {
      const { zoom, pan } = latest.current;
      if (!zoom || !pan) return;
      event.preventDefault();
      const [x, y] = [event.deltaX, event.deltaY].map(
        (delta) => delta * (event.deltaMode ? PIXELS_A_LINE : 1),
      );
      if (event.shiftKey || Math.abs(x) > Math.abs(y)) pan(secondsIn(x || y));
      else zoom(Math.exp(ZOOM_A_PIXEL * y), timeAt(chart, event.clientX));
    };
  }, []);
}
