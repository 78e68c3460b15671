import { clipSpans, mergeSpans } from "../core/signal/signal";
import type { Beat, Signal, Span } from "../core/signal/types";
import { type BeatOptions, orientedBeats } from "./find-beats";
import { type Asymmetry, asymmetryOf, type Orientation, orientationOf } from "./orientation";
import { SHORTEST_INTERVAL } from "./physiology";
import { type BeatSummary, summariseBeats } from "./summary";
import { undoHighpass } from "./undo-highpass";
import { BEAT_WAVE, beatWave, type BeatWave, waveStep } from "./wave";

/** The detector runs over a window of this length, which moves on by this much. */
const HISTORY_SECONDS = 12;
const HOP_SECONDS = 0.35;
const FIRST_WINDOW_SECONDS = 2.5;
/** How much of what follows a peak is awaited before the beat is confirmed. */
const AWAIT_SECONDS = 0.9;
/** A beat that only shows in hindsight, this long after its time, is left out. */
const LATEST_SECONDS = 4;
/** The orientation follows the mean evidence of about this many windows with a pulse. */
const WINDOWS_REMEMBERED = 60;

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
  private asymmetry: Asymmetry = { steepness: 0, slopeSkewness: 0, skewness: 0, bendOrder: 0 };
  private windowsWithPulse = 0;
  private readonly rate: number;
  private readonly start: number;
  private readonly restore: (wave: BeatWave) => BeatWave;

  constructor(
    { rate, start, steps }: Signal,
    private readonly options: BeatOptions,
  ) {
    this.rate = rate;
    this.start = start;
    this.restore = undoHighpass(steps, rate / waveStep(rate, BEAT_WAVE));
    const step = Math.max(1, waveStep(rate, BEAT_WAVE));
    this.hop = step * Math.ceil((HOP_SECONDS * rate) / step);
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
      if (this.length % this.hop === 0 && this.length >= FIRST_WINDOW_SECONDS * this.rate)
        confirmed.push(...this.detect(AWAIT_SECONDS));
    }
    return isLast && this.length ? [...confirmed, ...this.detect(0)] : confirmed;
  }

  private detect(awaitSeconds: number): Beat[] {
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
    const wave = this.restore(beatWave(stretch.samples, rate));
    const asymmetry = this.blended(asymmetryOf(wave));
    this.orientation = orientationOf(asymmetry, options);
    const beats = orientedBeats(stretch, wave, this.orientation, options);
    this.summary = summariseBeats(beats, stretch.gaps, end - start);
    if (this.summary.bpm !== null) {
      this.asymmetry = asymmetry;
      this.windowsWithPulse = Math.min(WINDOWS_REMEMBERED, this.windowsWithPulse + 1);
    }
    const earliest = Math.max(
      this.lastPeak + SHORTEST_INTERVAL,
      this.dropped ? end - LATEST_SECONDS : -Infinity,
    );
    const confirmed = beats.filter(({ peak }) => peak > earliest && peak <= end - awaitSeconds);
    this.lastPeak = confirmed.at(-1)?.peak ?? this.lastPeak;
    return this.summary.bpm === null ? confirmed.map((beat) => ({ ...beat, good: false })) : confirmed;
  }

  private blended(seen: Asymmetry): Asymmetry {
    const blend = (kind: keyof Asymmetry): number =>
      this.asymmetry[kind] + (seen[kind] - this.asymmetry[kind]) / (this.windowsWithPulse + 1);
    return {
      steepness: blend("steepness"),
      slopeSkewness: blend("slopeSkewness"),
      skewness: blend("skewness"),
      bendOrder: blend("bendOrder"),
    };
  }
}
