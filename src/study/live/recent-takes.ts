import { secondsOf } from "../../core/signal/signal";
import type { Signal } from "../../core/signal/types";
import { RATE_WARNING_LAG_SECONDS } from "../../input/live/pace";
import type { Take } from "../../store/takes/take";
import type { Takes } from "../../store/takes/takes";

/** The takes that one stream has just given. A wrong sample rate shows only after a while, when a short take has ended. */
export class RecentTakes {
  private recent: { takes: Takes; id: string; rate: number; middle: number }[] = [];
  /** How many seconds of signal the stream has sent. */
  private now = 0;

  add(takes: Takes, { id, rate, seconds }: Take): void {
    this.recent.push({ takes, id, rate, middle: this.now - seconds / 2 });
  }

  /** Takes each block in turn. The first that tells of a wrong rate marks the takes that it was too late for. */
  async notice(block: Signal): Promise<void> {
    const { measuredRate } = block;
    this.now += secondsOf(block);
    this.recent = this.recent.filter(
      ({ middle, rate }) => rate === block.rate && this.now - middle < RATE_WARNING_LAG_SECONDS,
    );
    if (!measuredRate) return;
    for (const { takes, id, rate } of this.recent.splice(0))
      await takes.update(id, (take) => (take.rate === rate ? { ...take, measuredRate } : take));
  }
}
