// Timing is against a premature beat: it is left out, or its second wave is taken for it. In a clean stretch,
// where the beat before is clear, its own strength shows it.
import { EJECTION_SECONDS } from "./physiology";
import type { Upstroke } from "./upstrokes";

const CLEAR_STRENGTH = 0.65;
const LEAST_EARLY_STRENGTH = 0.28;
/** It stands out when it is this many times as strong as any other rise. */
const PROMINENCE = 2;

/** The one rise that stands out between the beats at the indices `from` and `to`, too late to be a second wave. */
function earlyBeat(upstrokes: readonly Upstroke[], from: number, to: number): Upstroke | undefined {
  const before = upstrokes[from];
  if (to - from < 2 || before.strength < CLEAR_STRENGTH) return undefined;
  const isLate = ({ time }: Upstroke): boolean => time - before.time > EJECTION_SECONDS;
  let best: Upstroke | undefined;
  let rival = 0;
  for (let i = from + 1; i < to; i++) {
    const rise = upstrokes[i];
    if (!isLate(rise) && PROMINENCE * rise.strength <= before.strength) continue;
    rival = Math.max(rival, Math.min(rise.strength, best?.strength ?? 0));
    if (rise.strength > (best?.strength ?? 0)) best = rise;
  }
  return best && isLate(best) && best.strength > Math.max(LEAST_EARLY_STRENGTH, PROMINENCE * rival)
    ? best
    : undefined;
}

/** The upstrokes at the `chosen` indices, with the early beats that timing passed over. */
export function withEarlyBeats(upstrokes: readonly Upstroke[], chosen: readonly number[]): Upstroke[] {
  const beats: Upstroke[] = [];
  chosen.forEach((index, beat) => {
    const next = upstrokes[index];
    const early = beat > 0 ? earlyBeat(upstrokes, chosen[beat - 1], index) : undefined;
    if (!early) beats.push(next);
    else if (next.time - early.time <= EJECTION_SECONDS)
      beats.push(early.strength > PROMINENCE * next.strength ? early : next);
    else if (next.strength >= CLEAR_STRENGTH) beats.push(early, next);
    else beats.push(next);
  });
  return beats;
}
