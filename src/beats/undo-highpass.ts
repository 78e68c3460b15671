import { designEdge, type EdgeOptions } from "../filters/design";
import type { Section } from "../filters/sections";
import type { Step } from "../signal/types";

const LOWERED_BY = 5;
const HIGHEST_HZ = 0.8,
  HIGHEST_ORDER = 4;

/**
 * A causal high-pass makes a pulse overshoot as it falls, and the rebound looks like a beat. These sections
 * trade the poles of an earlier bandpass node for those of a lower edge, which restores the shape.
 */
export function undoHighpass(steps: readonly Step[], rate: number): Section[] {
  const {
    highpass: hz,
    order,
    family,
    ripple,
  } = (steps.findLast(({ node, highpass }) => node === "bandpass" && highpass) ??
    {}) as Partial<EdgeOptions> & { highpass?: number };
  if (!hz || !order || hz > HIGHEST_HZ || order > HIGHEST_ORDER) return [];
  const [applied, gentler] = [hz, hz / LOWERED_BY].map((edge) =>
    designEdge({ pass: "highpass", hz: edge, rate, order, family, ripple }),
  );
  return applied.map(([, , , a1, a2], index) => [1, a1, a2, gentler[index][3], gentler[index][4]]);
}
