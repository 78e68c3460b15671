import { mean } from "../core/maths/descriptive";
import { argMax } from "../core/signal/extrema";
import { designEdge } from "../process/filters/design";
import { filterZeroPhase } from "../process/filters/zero-phase";

const PEAK_SECONDS = 0.111,
  BEAT_SECONDS = 0.667,
  OFFSET = 0.02;

/** Two moving averages of the squared pulse (Elgendi et al., PLoS ONE 8(10), 2013). Gives sample indices. */
export function elgendiPeaks(samples: Float64Array, rate: number): number[] {
  const x = samples.slice();
  filterZeroPhase(x, {
    sections: designEdge({ pass: "highpass", hz: Math.min(0.5, 0.1 * rate), rate, order: 2 }),
    padding: "mirror",
  });
  filterZeroPhase(x, {
    sections: designEdge({ pass: "lowpass", hz: Math.min(8, 0.4 * rate), rate, order: 2 }),
    padding: "point",
  });
  const energy = x.map((value) => (value > 0 ? value * value : 0));
  const totals = new Float64Array(x.length + 1);
  for (let i = 0; i < x.length; i++) totals[i + 1] = totals[i] + energy[i];
  const average = (i: number, seconds: number): number => {
    const reach = Math.round((seconds * rate) / 2);
    const from = Math.max(0, i - reach),
      to = Math.min(x.length, i + reach + 1);
    return (totals[to] - totals[from]) / (to - from);
  };
  const offset = OFFSET * mean(energy);
  const peaks: number[] = [];
  for (let i = 0, from = 0; i <= x.length; i++) {
    if (i < x.length && average(i, PEAK_SECONDS) > average(i, BEAT_SECONDS) + offset) continue;
    if (i - from >= PEAK_SECONDS * rate) peaks.push(argMax(x, from, i - 1));
    from = i + 1;
  }
  return peaks;
}
