import { clipSpans, mergeSpans } from "../signal/signal";
import type { Beat, Span } from "../signal/types";
import { type BeatOptions, orientedBeats } from "./find-beats";
import { type Orientation, orientationOf, type Skews, skewsOf } from "./orientation";
import { SHORTEST_INTERVAL } from "./rhythm";
import { type BeatSummary, summariseBeats } from "./summary";
import { makeTrace, type Trace, traceStep } from "./trace";

const HISTORY_SECONDS = 12;
const LOOK_EVERY_SECONDS = 0.35;
/** How much of what follows a peak is awaited before the beat is confirmed. */
const AWAIT_SECONDS = 0.9;
const FIRST_LOOK_SECONDS = 2.5;
/** The orientation follows the mean evidence of about this many looks that saw a pulse. */
const LOOKS_REMEMBERED = 60;

/**
 * One channel of a live stream. It runs the same detector as records get, over its last seconds, at fixed
 * sample counts: so the beats do not depend on where the blocks are cut.
 */
export class LiveBeats {
  orientation?: Orientation;
  summary?: BeatSummary;
  private readonly history: Float64Array;
  private readonly hop: number;
  private length = 0;
  private dropped = 0;
  private gaps: Span[] = [];
  private lastPeak = -Infinity;
  private skews: Skews = { ofLevel: 0, ofSlope: 0 };
  private looksWithPulse = 0;

  constructor(
    private readonly rate: number,
    private readonly start: number,
    private readonly options: BeatOptions,
    private readonly restore: (trace: Trace) => Trace,
  ) {
    const step = Math.max(1, traceStep(rate));
    this.hop = step * Math.ceil((LOOK_EVERY_SECONDS * rate) / step);
    this.history = new Float64Array(this.hop * Math.ceil((HISTORY_SECONDS * rate) / this.hop));
    if (options.polarity && options.polarity !== "auto")
      this.orientation = { sign: options.polarity === "upright" ? 1 : -1, isDerivative: false };
  }

  /** The beats that these samples confirm. */
  push(samples: readonly number[], gaps: readonly Span[], isLast: boolean): Beat[] {
    const confirmed: Beat[] = [];
    if (gaps.length) this.gaps = mergeSpans([...this.gaps, ...gaps]);
    for (const sample of samples) {
      if (this.length === this.history.length) {
        this.history.copyWithin(0, this.hop);
        this.length -= this.hop;
        this.dropped += this.hop;
      }
      this.history[this.length++] = sample;
      if (this.length % this.hop === 0 && this.length >= FIRST_LOOK_SECONDS * this.rate)
        confirmed.push(...this.look(AWAIT_SECONDS));
    }
    return isLast && this.length ? [...confirmed, ...this.look(0)] : confirmed;
  }

  private look(awaitSeconds: number): Beat[] {
    const { rate, options } = this;
    const start = this.start + this.dropped / rate,
      end = start + this.length / rate;
    this.gaps = clipSpans(this.gaps, start, Infinity);
    const stretch = {
      samples: this.history.subarray(0, this.length),
      rate,
      start,
      gaps: clipSpans(this.gaps, start, end),
    };
    const trace = this.restore(makeTrace(stretch.samples, rate));
    const skews = this.blended(skewsOf(trace));
    this.orientation = orientationOf(skews, options);
    const beats = orientedBeats(stretch, trace, this.orientation, options);
    this.summary = summariseBeats(beats, stretch.gaps, end - start);
    if (this.summary.quality > 0.5)
      [this.skews, this.looksWithPulse] = [skews, Math.min(LOOKS_REMEMBERED, this.looksWithPulse + 1)];
    // A beat that only shows in hindsight, long after its time, is left out.
    const earliest = Math.max(this.lastPeak + SHORTEST_INTERVAL, this.dropped ? end - 4 : -Infinity);
    const confirmed = beats.filter(({ peak }) => peak > earliest && peak <= end - awaitSeconds);
    this.lastPeak = confirmed.at(-1)?.peak ?? this.lastPeak;
    return this.summary.bpm === null ? confirmed.map((beat) => ({ ...beat, good: false })) : confirmed;
  }

  private blended(seen: Skews): Skews {
    const blend = (part: keyof Skews): number =>
      this.skews[part] + ((seen[part] || 0) - this.skews[part]) / (this.looksWithPulse + 1);
    return { ofLevel: blend("ofLevel"), ofSlope: blend("ofSlope") };
  }
}
