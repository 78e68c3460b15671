import { BREAK_SECONDS, gapMask, lengthOf } from "../../signal/signal";
import type { Signal } from "../../signal/types";
import type { Rows } from "../rows";

const EPOCHS_REMEMBERED = 16;
const BLOCKS_REMEMBERED = 256;

const fingerprint = (block: Signal): string =>
  `${block.start} ${Object.values(block.channels)
    .map((x) => `${x[0]} ${x.at(-1)}`)
    .join()}`;

/** Blocks from another pulse-source, which a broker may repeat or lose, and which start again with their gateway. */
export class GatewayBlocks {
  private epoch?: number;
  private pastEpochs: (number | undefined)[] = [];
  private recent: string[] = [];
  /** On the gateway's clock. */
  private next?: number;
  private described = "";

  constructor(private readonly rows: Rows) {}

  get active(): boolean {
    return this.next !== undefined;
  }

  push(block: Signal): void {
    const { rate, start, epoch, meta, steps, notes } = block;
    const length = lengthOf(block);
    if (epoch !== undefined && this.pastEpochs.includes(epoch)) return;
    const columns = Object.keys(block.channels);
    const description = JSON.stringify([columns, rate, meta, notes]);
    if (description !== this.described)
      this.rows.announce({ columns, rate, gateway: { start, meta, steps, notes } });
    this.described = description;

    let ahead = Math.round((start - (this.next ?? start)) * rate);
    // A sender without an epoch shows a restart by going back to blocks that were never seen.
    const startsOver =
      epoch === undefined && ahead < 0 && start < 1 && !this.recent.includes(fingerprint(block));
    if (this.next !== undefined && (epoch !== this.epoch || startsOver)) {
      const silence = (epoch! - this.epoch!) / 1000 + start - this.next;
      ahead = Math.round(Math.max(BREAK_SECONDS, silence > start ? silence : start) * rate);
      this.pastEpochs = [...this.pastEpochs, this.epoch].slice(-EPOCHS_REMEMBERED);
      this.next = start;
      this.rows.note("the gateway was restarted; the time between is a gap");
    }
    this.epoch = epoch;
    if (epoch === undefined) this.recent = [...this.recent, fingerprint(block)].slice(-BLOCKS_REMEMBERED);
    if (ahead > 0) this.rows.lose(ahead);
    const channels = Object.values(block.channels);
    const inGap = gapMask(block);
    for (let i = Math.max(0, -ahead); i < length; i++)
      this.rows.add(
        channels.map((samples) => samples[i]),
        inGap[i] === 1,
      );
    this.next = Math.max(this.next ?? start, start + length / rate);
  }
}
