import { useState } from "preact/hooks";
import type { Span } from "../../core/signal/types";

const SHORTEST_SECONDS = 0.25;
/** A view in which single beats are easy to see. */
export const CLOSE_SECONDS = 10;

/** The part of a take that the trace shows. Its middle is the cursor, which the buttons and keys act on. */
export interface Viewport extends Span {
  whole: Span;
  middle: number;
  seconds: number;
  show(middle: number, seconds?: number): void;
  pan(seconds: number): void;
  /** A factor below 1 zooms in. The time `about` stays where it is. */
  zoom(factor: number, about?: number): void;
}

export function useViewport(whole: Span): Viewport {
  const length = Math.max(SHORTEST_SECONDS, whole.to - whole.from);

  /** Close up, the view may pass the take's ends, so that the cursor can reach its first and last beat. */
  function fitted(middle: number, wanted: number): { middle: number; seconds: number } {
    const seconds = Math.min(length, Math.max(SHORTEST_SECONDS, wanted));
    const margin = seconds < length && seconds <= CLOSE_SECONDS ? 0 : seconds / 2;
    return { middle: Math.min(whole.from + length - margin, Math.max(whole.from + margin, middle)), seconds };
  }

  const [{ middle, seconds }, setView] = useState(() =>
    fitted(whole.from + CLOSE_SECONDS / 2, CLOSE_SECONDS),
  );
  return {
    whole,
    middle,
    seconds,
    from: middle - seconds / 2,
    to: middle + seconds / 2,
    show: (time, size) => setView((view) => fitted(time, size ?? view.seconds)),
    pan: (by) => setView((view) => fitted(view.middle + by, view.seconds)),
    zoom: (factor, about) =>
      setView((view) => {
        const size = fitted(view.middle, view.seconds * factor).seconds;
        const pivot = about ?? view.middle;
        return fitted(pivot + ((view.middle - pivot) * size) / view.seconds, size);
      }),
  };
}
