import { indexOfMaximum } from "../../core/maths/descriptive";

export const PLATEAU = 0.8;

/** Kalange's contact-pressure sweep. `curve` is [pressure, amplitude] by rising pressure; the range is interpolated. */
export function pressureSweep(curve: readonly [number, number][]): {
  bestPressure: number;
  maximum: number;
  from: number;
  to: number;
} {
  const best = indexOfMaximum(curve.map(([, amplitude]) => amplitude));
  const [bestPressure, maximum] = curve[best];
  const edge = (direction: number): number => {
    let at = best;
    while (curve[at + direction]?.[1] >= PLATEAU * maximum) at += direction;
    const [inside, outside] = [curve[at], curve[at + direction]];
    return outside
      ? inside[0] + ((outside[0] - inside[0]) * (inside[1] - PLATEAU * maximum)) / (inside[1] - outside[1])
      : inside[0];
  };
  return { bestPressure, maximum, from: edge(-1), to: edge(1) };
}
