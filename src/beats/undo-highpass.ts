import { maximum, minimum } from "../core/maths/descriptive";
import { gradient } from "../core/signal/extrema";
import type { Step } from "../core/signal/types";
import { designEdge, type EdgeOptions } from "../process/filters/design";
import { runSections, type Section } from "../process/filters/sections";
import type { BeatWave, Wave } from "./wave";

/** The edge is lowered by this factor, not removed, so that drift cannot build up. */
const LOWERED_BY = 5;
/** A higher or steeper edge has taken too much of the pulse to be undone. */
const HIGHEST_HZ = 0.8;
const HIGHEST_ORDER = 4;
/** A jolt is this many times the swing of the last seconds. */
const JOLT = 1.5;
const RECENT_SECONDS = 2;

/** Where the last excursion ends that is far larger than the latest swing. */
function afterLastJolt({ level, rate }: Wave): number {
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
 * @param rate The wave's points a second.
 */
export function undoHighpass(steps: readonly Step[], rate: number): (wave: BeatWave) => BeatWave {
  const {
    highpass: hz,
    order,
    family,
    ripple,
  } = (steps.findLast(({ node, highpass }) => node === "bandpass" && highpass) ??
    {}) as Partial<EdgeOptions> & { highpass?: number };
  if (!hz || !order || hz > HIGHEST_HZ || order > HIGHEST_ORDER) return (wave) => wave;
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
  return (wave) => {
    const level = wave.level.slice();
    runSections(sections, level.subarray(afterLastJolt(wave)), new Float64Array(2 * sections.length));
    return { rate: wave.rate, level, slope: gradient(level), residual: wave.residual };
  };
}
