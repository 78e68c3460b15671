// Whoever sends a record down the chain follows it, to send the next only when the chain is done, and to know
// what became of it. The nodes and the wires report here, without being wired back.
import { randomBytes } from "node:crypto";
import { setMaxListeners } from "node:events";
import type { Message } from "../../core/message";
import type { Table } from "../../core/table";
import type { Patience } from "./patience";

export interface ErrandOptions {
  /** The ids of the nodes that wait for it, and so must not be waited for. */
  senders: readonly string[];
  /** What its messages carry, beside its id. */
  tags?: Message;
  /** Stops the work that the pack's nodes do on it. */
  signal?: AbortSignal;
  patience?: Patience;
  onProgress?(activity: string, share: number): void;
  /** Hears of each table that a dataset sends with it. */
  onTable?(table: Table): void;
}

export interface Failure {
  /** The node's name on the canvas. */
  node: string;
  message: string;
}

/** A message that comes later than this is taken for one that nobody sent. */
const KEPT_MS = 3_600_000;

const known = new Map<unknown, Errand>();
let deployedAt = 0;

export function noticeDeploy(): void {
  deployedAt = performance.now();
}

/** One message's way through the chain, with all that follows from it. */
export class Errand {
  readonly id = randomBytes(8).toString("hex");
  readonly tags: Message;
  private readonly sentAt = performance.now();
  failure?: Failure;
  /** By id, the names of the nodes of others that it has gone into and not come out of. */
  readonly inside = new Map<string, string>();
  private readonly places = new Set<unknown>();
  /** How many wires and nodes of the pack have it now. */
  private holds = 0;
  private restedAt?: number;
  private readonly lastWork = new Set<() => Promise<unknown>>();
  private readonly watchers = new Set<() => void>();

  constructor(readonly options: ErrandOptions) {
    // A function node that makes a new message still gives it the old one's `_msgid`.
    this.tags = { ...options.tags, _errand: this.id, _msgid: this.id };
    if (options.signal) setMaxListeners(0, options.signal);
    for (const old of known.values()) {
      if (this.sentAt - (old.restedAt ?? old.sentAt) < KEPT_MS || old.holds) break;
      old.forget();
    }
    known.set(this.id, this);
  }

  static of(msg: Message): Errand | undefined {
    // Every sample's message comes by here, and looking up its id is the dearest part of that.
    return known.size ? known.get(msg._errand ?? msg._msgid) : undefined;
  }

  get isCancelled(): boolean {
    return this.options.signal?.aborted ?? false;
  }

  /** Whether nodes were stopped or started after it was sent, so that some of it may have been lost. */
  get wasDeployedOver(): boolean {
    return this.sentAt < deployedAt;
  }

  get isAtRest(): boolean {
    return this.holds === 0;
  }

  /** It is not at rest until `work` has ended. */
  hold(work: Promise<unknown>): void {
    if (this.holds++ === 0 && this.restedAt !== undefined)
      this.options.patience?.noticeLate(performance.now() - this.restedAt);
    const release = (): void => {
      if (--this.holds > 0) return;
      if (this.lastWork.size) return this.doLastWork();
      this.restedAt = performance.now();
      this.changed();
    };
    work.then(release, release);
  }

  /** For work that needs all the other results: it starts when nothing else is left, and once however often it is named. */
  atLast(work: () => Promise<unknown>): void {
    this.lastWork.add(work);
    this.holdOnWire();
  }

  /** A wire delivers in the next turn of the event loop, and a node that answers at once has done so by the one after. */
  holdOnWire(): void {
    this.hold(new Promise((resolve) => setImmediate(() => setImmediate(resolve))));
  }

  reach(place: unknown): void {
    this.places.add(place);
    this.changed();
  }

  hasReached(place: unknown): boolean {
    return this.places.has(place);
  }

  fail({ node, message }: Failure): void {
    this.failure ??= { node, message };
    this.changed();
  }

  /** Settles when it is on no wire, and none of the pack's nodes is working on it. */
  async atRest(stop: AbortSignal | undefined = this.options.signal): Promise<void> {
    while (this.holds && !stop?.aborted) await this.nextChange(stop);
  }

  /** Whether it gets there, or else fails or outstays the patience in a node that is not ours. */
  async arrivalAt(place: unknown): Promise<boolean> {
    const { signal, patience } = this.options;
    while (!this.hasReached(place) && !this.isCancelled) {
      const leftMs = (this.restedAt ?? this.sentAt) + (patience?.ms ?? 0) - performance.now();
      if (this.isAtRest && (this.failure || leftMs <= 0)) break;
      await this.nextChange(signal, this.isAtRest ? leftMs : undefined);
    }
    return this.hasReached(place);
  }

  forget(): void {
    known.delete(this.id);
  }

  private doLastWork(): void {
    const all = [...this.lastWork];
    this.lastWork.clear();
    this.restedAt = undefined;
    this.hold(Promise.allSettled(all.map(async (work) => work())));
  }

  private changed(): void {
    for (const wake of this.watchers) wake();
  }

  private nextChange(stop?: AbortSignal, withinMs?: number): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        clearTimeout(timer);
        stop?.removeEventListener("abort", wake);
        this.watchers.delete(wake);
        resolve();
      };
      const timer = withinMs === undefined ? undefined : setTimeout(wake, withinMs).unref();
      stop?.addEventListener("abort", wake);
      this.watchers.add(wake);
    });
  }
}

/** Calls `send` with the properties that its messages must carry, and settles when the chain is done with them. */
export async function sendAndWait(
  sender: string,
  send: (properties: Message, errand: Errand) => void,
  stop?: AbortSignal,
): Promise<void> {
  const errand = new Errand({ senders: [sender] });
  try {
    send(errand.tags, errand);
    await errand.atRest(stop);
  } finally {
    errand.forget();
  }
}
