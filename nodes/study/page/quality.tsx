import type { VNode } from "preact";
import { wrongRateText } from "../../../src/stream/pace";
import { LEAST_QUALITY } from "../../../src/study/placement";
import type { TakeRow } from "../protocol";

/** A recording with more channels than this is an instrument's export, in which most hold no pulse. */
export const MOST_SENSORS = 4;
const GOOD_QUALITY = 0.8;

/** What is wrong with a take, in sentences. */
export function faultsOf({ measured, cutShort, channels, rate, measuredRate }: TakeRow): string[] {
  const faults = cutShort ? [`It was cut short: ${cutShort.replace(/\.$/, "")}.`] : [];
  if (measuredRate) faults.push(wrongRateText(measuredRate, rate));
  if (!measured) return faults;
  if (measured.bpm === null) return [...faults, "No pulse was found in it."];
  if (measured.quality < LEAST_QUALITY) faults.push("Too few of its beats are good.");
  if (measured.withoutPulse.length && channels.length <= MOST_SENSORS)
    faults.push(`No pulse was found on ${measured.withoutPulse.join(" and ")}.`);
  return faults;
}

export function QualityBadge({ take: { measured } }: { take: TakeRow }): VNode {
  if (!measured) return <span class="badge">not measured</span>;
  if (measured.bpm === null) return <span class="badge bad">no pulse</span>;
  const { quality } = measured;
  const [tone, word] =
    quality >= GOOD_QUALITY
      ? ["good", "good"]
      : quality >= LEAST_QUALITY
        ? ["warn", "fair"]
        : ["bad", "poor"];
  return (
    <span class={`badge ${tone}`}>
      {quality.toFixed(2)} {word}
    </span>
  );
}

export const SimulatedBadge = (): VNode => <span class="badge warn">SIMULATED</span>;
