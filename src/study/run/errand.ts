// A source or a study follows what it sends down the chain, to send the next only when the chain is done. A study
// also uses this to show progress and errors on its page, and to cancel. The pack's nodes report here without being wired back.
import { EventEmitter, setMaxListeners } from "node:events";
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Message } from "../../core/message";
import { isObject } from "../../core/objects";

/** What a study puts in `msg._study`. It is plain data, because Node-RED copies messages. */
export interface StudyTag {
  name: string;
  /** The number of the take's errand. A live window has none. */
  errand?: number;
  /** The take, and its revision as it was sent. */
  takeId?: string;
  revision?: string;
  /** Shared by the messages of one `send`. */
  run?: string;
  /** With `complete`: the takes that the study has, and its revision if every one was sent as it is now. */
  takeIds?: string[];
  studyRevision?: string;
}

export interface FlowFailure {
  /** The node's name on the canvas. */
  node: string;
  message: string;
  msg: Message;
}

/** Node-RED takes one turn of the event loop for each wire, so this many cover other nodes between two of ours. */
const QUIET_TURNS = 25;
const CANCELLED_KEPT = 100;

export const studyTagOf = ({ _study: tag }: Message): StudyTag | undefined =>
  isObject(tag) && typeof tag.name === "string" ? (tag as unknown as StudyTag) : undefined;

/** Emits "failure" with a FlowFailure when a node fails on a message that came from a study. */
export const flowFailures = new EventEmitter<{ failure: [FlowFailure] }>().setMaxListeners(0);

const open = new Map<number, Errand>();
/** Their messages may still be on their way. */
let cancelled: number[] = [];
let lastNumber = 0;

/** One message's way through the chain, with all that follows from it. */
export class Errand {
  readonly number = ++lastNumber;
  failure?: FlowFailure;
  onProgress?: (activity: string, share: number) => void;
  private readonly control = new AbortController();
  private readonly working = new Set<Promise<unknown>>();
  private quietTurns = 0;

  /** `sender` is the id of a node that waits for this errand, and so must not be waited for. */
  constructor(readonly sender?: string) {
    setMaxListeners(0, this.signal);
    open.set(this.number, this);
  }

  static of(msg: Message): Errand | undefined {
    return open.get(studyTagOf(msg)?.errand ?? (msg._errand as number));
  }

  static isCancelled(msg: Message): boolean {
    return msg._study !== undefined && cancelled.includes(studyTagOf(msg)?.errand ?? 0);
  }

  get signal(): AbortSignal {
    return this.control.signal;
  }

  /** A node has handled one of its messages, or will have when `pending` settles. */
  visit(pending?: Promise<unknown> | void): void {
    this.quietTurns = 0;
    if (!pending) return;
    const work: Promise<unknown> = pending.catch(() => {}).then(() => this.working.delete(work));
    this.working.add(work);
  }

  /** Settles when none of the pack's nodes is working on it, and nothing is on its way to one. */
  async settled(): Promise<void> {
    for (this.quietTurns = 0; this.quietTurns < QUIET_TURNS; this.quietTurns++) {
      await nextTurn();
      if (this.working.size === 0) continue;
      await Promise.all(this.working);
      this.quietTurns = 0;
    }
  }

  cancel(): void {
    cancelled = [...cancelled, this.number].slice(-CANCELLED_KEPT);
    this.control.abort();
  }

  close(): void {
    open.delete(this.number);
  }
}

export function reportFailure(failure: FlowFailure): void {
  if (!studyTagOf(failure.msg)) return;
  const errand = Errand.of(failure.msg);
  if (errand) errand.failure ??= failure;
  flowFailures.emit("failure", failure);
}

const deployed = new Map<string, number>();

export const isStudyDeployed = (name: string): boolean => Boolean(deployed.get(name));

/** Counts a study node as deployed, until the function that this gives is called. */
export function markDeployed(name: string): () => void {
  function count(change: number): void {
    deployed.set(name, (deployed.get(name) ?? 0) + change);
  }
  count(1);
  return () => count(-1);
}

/** Calls `send` with the properties that its messages must carry, and settles when the chain is done with them. */
export async function sendAndWait(
  sender: string,
  send: (properties: Message) => void,
  stop?: AbortSignal,
): Promise<void> {
  const errand = new Errand(sender);
  let onStop = (): void => {};
  const stopped = new Promise<void>((resolve) => (onStop = resolve));
  stop?.addEventListener("abort", onStop);
  try {
    send({ _errand: errand.number });
    await Promise.race([errand.settled(), stopped]);
  } finally {
    stop?.removeEventListener("abort", onStop);
    errand.close();
  }
}
