import { listed, PulseError } from "../errors";
import { groupBy } from "../objects";
import { shortNumber } from "../text";
import { pickChannels } from "./pick-channels";
import type { ReadOptions } from "./recording";

/** A record has one rate. Unless the user picks, the signals at the commonest rate are read; of equally common ones, the fastest. */
export function pickAtOneRate(
  signals: readonly { label: string; rate: number }[],
  options: ReadOptions,
  notes: string[],
): { indices: number[]; names: string[]; rate: number } {
  const byRate = [...groupBy(signals.keys(), (index) => signals[index].rate)].sort(
    ([rateA, a], [rateB, b]) =>
      Number(rateB >= 20) - Number(rateA >= 20) || b.length - a.length || rateB - rateA,
  );
  const picked = pickChannels(
    signals.map(({ label }) => label),
    byRate[0]?.[1] ?? [],
    options,
  );
  const { rate } = signals[picked.indices[0]];
  const described = (indices: number[]): string =>
    listed(indices.map((index) => `${signals[index].label} at ${shortNumber(signals[index].rate)} Hz`));
  if (picked.indices.some((index) => signals[index].rate !== rate))
    throw new PulseError(
      "rates differ",
      `The channels must share one sample rate, but are ${described(picked.indices)}. Pick others with the Channels setting.`,
    );
  if (!options.channels?.length && byRate.length > 1)
    notes.push(
      `left out for their different rate: ${described(byRate.slice(1).flatMap(([, indices]) => indices))}`,
    );
  if (options.rate && options.rate !== rate)
    notes.push(`the given rate of ${options.rate} Hz was used instead of the file's ${shortNumber(rate)} Hz`);
  return { ...picked, rate: options.rate ?? rate };
}
