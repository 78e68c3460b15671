import type { VNode } from "preact";
import { LEAST_QUALITY } from "../beats/physiology";
import { wrongRateText } from "../input/live/pace";
import { MOST_SENSORS } from "../study/live/placement";
import type { TakeRow } from "../study/protocol";

const GOOD_QUALITY = 0.8;

/** What is wrong with a take, in sentences. */
export function faultsOf({ measured, cutShort, channels, rate, measuredRate }: TakeRow): string[] {
  const faults = cutShort ? [`It was cut short: ${cutShort.replace(/\.$/, "")}.`] : [];
  if (measuredRate) faults.push(`${wrongRateText(measuredRate, rate)} Correct its sample rate under Change.`);
  if (!measured) return faults;
  if (measured.bpm === null) return [...faults, "No pulse was found in it."];
  if (measured.quality < LEAST_QUALITY) faults.push("Too few of its beats are good.");
  if (measured.withoutPulse.length && channels.length <= MOST_SENSORS)
    faults.push(`No pulse was found on ${measured.withoutPulse.join(" and ")}.`);
  return faults;
}

export function QualityBadge({ take: { measured, cutShort, measuredRate } }: { take: TakeRow }): VNode {
  if (measuredRate) return <span class="badge bad">wrong rate</span>;
  if (!measured) return <span class="badge">not measured</span>;
  if (measured.bpm === null) return <span class="badge bad">no pulse</span>;
  const { quality } = measured;
  if (cutShort) return <span class="badge warn">{quality.toFixed(2)}, cut short</span>;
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
