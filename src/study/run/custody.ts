import type { Message } from "../../core/message";
import { Errand } from "./errand";

const custodies = new WeakMap<Errand, Custody>();

/** What the recorders did with a relayed block. Its gateway keeps a copy until the relay confirms that it is on disk. */
export class Custody {
  /** By recorder: the seconds that it could not write. They are the block's last, since a file takes none after a failure. */
  private readonly unwritten = new Map<string, number>();

  constructor(errand: Errand) {
    custodies.set(errand, this);
  }

  /** Undefined for a message that did not come through a relay. */
  static of(msg: Message): Custody | undefined {
    const errand = Errand.of(msg);
    return errand && custodies.get(errand);
  }

  /** How many nodes have answered. */
  get keepers(): number {
    return this.unwritten.size;
  }

  get unwrittenSeconds(): number {
    return Math.max(0, ...this.unwritten.values());
  }

  kept(nodeId: string): void {
    this.refused(nodeId, 0);
  }

  /** Without `seconds`, all of the block is meant. */
  refused(nodeId: string, seconds: number = Infinity): void {
    this.unwritten.set(nodeId, (this.unwritten.get(nodeId) ?? 0) + seconds);
  }
}
