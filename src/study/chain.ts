import { setTimeout as pause } from "node:timers/promises";
import type { Message, Send } from "../core/message";
import type { Signal } from "../core/signal/types";
import type { Progress } from "./protocol";
import { Errand, type FlowFailure, type StudyTag } from "./run/errand";

/** A way into the flow: one study node's output, with the message that asked for the sending. */
export type Outlet = Send;

export interface Delivery {
  /** By default, the output of every study node of this name. */
  outlet?: Outlet;
  tag?: Omit<StudyTag, "name" | "errand">;
  complete?: boolean;
  signal?: AbortSignal;
  onProgress?(progress: Progress): void;
  /** Someone is waiting to see the take, so it is given time even if others never reached review. */
  isAwaited?: boolean;
}

export interface Measurement {
  /** The take as it reached a review node. */
  measured?: Signal;
  failure?: FlowFailure;
}

/** How long a take may stay in nodes that are not ours: at first, and once such nodes have proved slow. */
const FIRST_PATIENCE_MS = 2000;
const LONGEST_PATIENCE_MS = 60_000;

/** The flow behind a study, as the study sees it. */
export class Chain {
  /** The study nodes' outputs, by node. */
  readonly outlets = new Map<string, Outlet>();
  /** The review nodes' ids. */
  readonly reviews = new Set<string>();
  private readonly awaited = new Map<number, (record?: Signal) => void>();
  private patienceMs = FIRST_PATIENCE_MS;

  constructor(private readonly name: string) {}

  /** Sends a take, or without one a bare end, and settles when the flow has done with it. */
  async deliver(record: Signal | undefined, delivery: Delivery): Promise<Measurement> {
    const { outlet, tag, complete = false, signal, onProgress, isAwaited } = delivery;
    signal?.throwIfAborted();
    const errand = new Errand();
    const waiting = new AbortController();
    let measured: Signal | undefined;
    const cancel = (): void => {
      errand.cancel();
      waiting.abort();
    };
    errand.onProgress = (activity, share) => onProgress?.({ activity, share });
    signal?.addEventListener("abort", cancel);
    this.awaited.set(errand.number, (arrived) => {
      measured = arrived ?? measured;
      waiting.abort();
    });
    try {
      const properties: Message = { _study: { ...tag, name: this.name, errand: errand.number } };
      for (const send of outlet ? [outlet] : this.outlets.values()) send(record, { complete, properties });
      await errand.settled();
      if (record && this.reviews.size && !measured && !errand.failure) {
        // It is in a slow node of someone else's, or a switch has turned it away.
        const patience = Math.max(this.patienceMs, isAwaited ? FIRST_PATIENCE_MS : 0);
        const hasRunOut = await pause(patience, true, { signal: waiting.signal }).catch(() => false);
        this.patienceMs = hasRunOut ? 0 : LONGEST_PATIENCE_MS;
        await errand.settled();
      }
      signal?.throwIfAborted();
      return { measured, failure: errand.failure };
    } finally {
      signal?.removeEventListener("abort", cancel);
      this.awaited.delete(errand.number);
      errand.close();
    }
  }

  /** A take has reached a review node, or without `record`, has failed. */
  arrived({ errand = 0 }: StudyTag, record?: Signal): void {
    const wake = this.awaited.get(errand);
    if (wake) wake(record);
    else if (errand && record) this.patienceMs = LONGEST_PATIENCE_MS;
  }
}
