import { maximum } from "../../core/maths/descriptive";
import type { FilterPlan } from "../../process/filters/plans";
import { frequencyResponse } from "../../process/filters/sections";
import { Chart, colour, type Point } from "./chart";

const FLOOR_DB = -60;

export function filterResponse({ stages, step }: FilterPlan, rate: number): string {
  const sections = stages.flatMap((stage) => stage.sections);
  const notches = Array.from(
    { length: Number(step.harmonics ?? 0) },
    (_, index) => (index + 1) * Number(step.frequency),
  );
  const highest = Math.min(
    rate / 2,
    maximum([1.5 * (notches.at(-1) ?? 0), 2.5 * Number(step.lowpass ?? 0), 10 * Number(step.highpass ?? 0)]),
  );
  const frequencies = [
    ...Array.from({ length: 301 }, (_, index) => highest * (index / 300) ** 1.5),
    ...notches.filter((hz) => hz < highest),
  ].sort((a, b) => a - b);
  const curve = (passes: number): Point[] =>
    frequencies.map((hz) => [
      hz,
      Math.max(FLOOR_DB, 20 * passes * Math.log10(frequencyResponse(sections, hz, rate).gain)),
    ]);
  return new Chart({
    title: `Response at ${rate} samples a second`,
    height: 120,
    x: { label: "Frequency (Hz)", range: [0, highest] },
    y: { label: "Gain (dB)", range: [FLOOR_DB, 5] },
    legend: [
      ["live blocks", colour(0)],
      ["records (run twice)", colour(1)],
    ],
  })
    .line(curve(2), colour(1))
    .line(curve(1), colour(0))
    .toString();
}
