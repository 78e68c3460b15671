import { designEdge, type EdgeOptions } from "../filters/design";
import { runSections, type Section } from "../filters/sections";
import { gradient } from "../signal/extrema";
import type { Step } from "../signal/types";
import { maximum, minimum } from "../stats/descriptive";
import { type Trace, traceStep } from "./trace";

const LOWERED_BY = 5;
const HIGHEST_HZ = 0.8,
  HIGHEST_ORDER = 4;
const RECENT_SECONDS = 2,
  JOLT = 1.5;

/** Where the last excursion ends that is far larger than the latest swing. */
function afterLastJolt({ level, rate }: Trace): number {
  const recent = level.subarray(-Math.round(RECENT_SECONDS * rate));
  const bound = JOLT * (maximum(recent) - minimum(recent));
  let from = level.length;
  while (from > 0 && Math.abs(level[from - 1]) <= bound) from--;
  return from;
}

/**
 * A causal high-pass makes a pulse overshoot as it falls, and the rebound looks like a beat. Trading the poles
 * of an earlier bandpass node for those of a lower edge restores the shape. A jolt is left as it is, because
 * restoring it would bring back its long tail.
 */
export function undoHighpass(steps: readonly Step[], sampleRate: number): (trace: Trace) => Trace {
  const {
    highpass: hz,
    order,
    family,
    ripple,
  } = (steps.findLast(({ node, highpass }) => node === "bandpass" && highpass) ??
    {}) as Partial<EdgeOptions> & { highpass?: number };
  if (!hz || !order || hz > HIGHEST_HZ || order > HIGHEST_ORDER) return (trace) => trace;
  const rate = sampleRate / traceStep(sampleRate);
  const [applied, gentler] = [hz, hz / LOWERED_BY].map((edge) =>
    designEdge({ pass: "highpass", hz: edge, rate, order, family, ripple }),
  );
  const sections = applied.map(([, , , a1, a2], index): Section => [
    1,
    a1,
    a2,
    gentler[index][3],
    gentler[index][4],
  ]);
  return (trace) => {
    const level = trace.level.slice();
    runSections(sections, level.subarray(afterLastJolt(trace)), new Float64Array(2 * sections.length));
    return { rate, level, slope: gradient(level) };
  };
}
