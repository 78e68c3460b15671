// Timing is against a premature beat: it is left out, or its second wave is taken for it. In a clean stretch,
// where the beat before is clear, its own strength shows it.
import { EJECTION_SECONDS } from "./physiology";
import type { Upstrokes } from "./upstrokes";

const CLEAR_STRENGTH = 0.65;
const LEAST_EARLY_STRENGTH = 0.28;
/** It stands out when it is this many times as strong as any other rise. */
const PROMINENCE = 2;

/** The index of the one rise that stands out between the beats at `from` and `to`, too late to be a second wave, or -1. */
function earlyBeat({ times, strengths }: Upstrokes, from: number, to: number): number {
  if (strengths[from] < CLEAR_STRENGTH) return -1;
  let best = -1;
  let strongest = 0;
  let rival = 0;
  for (let i = from + 1; i < to; i++) {
    const isLate = times[i] - times[from] > EJECTION_SECONDS;
    if (!isLate && PROMINENCE * strengths[i] <= strengths[from]) continue;
    rival = Math.max(rival, Math.min(strengths[i], strongest));
    if (strengths[i] <= strongest) continue;
    best = isLate ? i : -1;
    strongest = strengths[i];
  }
  return strongest > Math.max(LEAST_EARLY_STRENGTH, PROMINENCE * rival) ? best : -1;
}

/** The `chosen` indices, with those of the early beats that timing passed over. */
export function withEarlyBeats(upstrokes: Upstrokes, chosen: readonly number[]): number[] {
  const { times, strengths } = upstrokes;
  const beats = chosen.slice(0, 1);
  for (let beat = 1; beat < chosen.length; beat++) {
    const next = chosen[beat];
    const early = earlyBeat(upstrokes, chosen[beat - 1], next);
    if (early < 0) beats.push(next);
    else if (times[next] - times[early] <= EJECTION_SECONDS)
      beats.push(strengths[early] > PROMINENCE * strengths[next] ? early : next);
    else if (strengths[next] >= CLEAR_STRENGTH) beats.push(early, next);
    else beats.push(next);
  }
  return beats;
}
