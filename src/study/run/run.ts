import { listed } from "../../core/errors";
import { isSet, type Message } from "../../core/message";
import type { LeftOut } from "../../core/table";
import { Errand, type ErrandOptions, type Failure } from "./errand";
import { Patience } from "./patience";

/** Which record of a run something is. */
export interface Identity {
  /** What it is sent again under. A dataset finds the record's old row by it: a row's origin, or its file. */
  key: string;
  subject: string | null;
  takeId: string | null;
  /** The name of its file, if it has one. */
  file?: string;
}

/** A node that keeps the records of a run, and does something with them all at its end. */
export interface Collector {
  /** Where the records end up. Nodes that share a dataset name the same place. */
  place: unknown;
  /** Called when every record is accounted for, and again if one comes after that. `msg` is for sending on. */
  onEnd(msg: Message, run: Run): Promise<unknown> | void;
}

/** What a collector has had of a run. */
interface Account {
  /** The latest message, without its payload. */
  latest: Message;
  isWaiting: boolean;
  /** An end that a node took `complete` off, so as to go on with another folder. */
  declined?: Errand;
}

type Options = Omit<ErrandOptions, "patience">;

const runs = new WeakMap<Errand, Run>();
const endings = new WeakSet<Errand>();

function whyMissing({ failure, inside, wasDeployedOver }: Errand): string {
  if (failure) return `${failure.node} failed: ${failure.message}`;
  if (inside.size) return `the node ${listed([...inside.values()])} did not pass it on`;
  return wasDeployedOver ? "the flow was deployed while it was on its way" : "a node sent it elsewhere";
}

/** The records of a folder, a cohort or a study, each accounted for from its sender to the nodes that keep it. */
export class Run {
  private readonly records = new Map<string, { identity: Identity; errand: Errand }>();
  private readonly accounts = new Map<Collector, Account>();
  /** The errand of all that follows from the end: the table, and what is made of it. */
  private ending?: Errand;
  /** The records that were sent before that end. A study's later ones wait for its next. */
  private readonly beforeEnd = new WeakSet<Errand>();

  /** `name` says what is read, such as a folder. `sender` is the node or study that reads it. */
  constructor(
    readonly name: string,
    readonly sender: string,
    readonly patience: Patience = new Patience(),
  ) {}

  /** The run that a message is a record or the bare end of. A table that follows from its end is neither. */
  static of(msg: Message): Run | undefined {
    const errand = Errand.of(msg);
    return errand && !(endings.has(errand) && msg.payload) ? runs.get(errand) : undefined;
  }

  get hasEnded(): boolean {
    return this.ending !== undefined;
  }

  /** The errand with which to send a record. It replaces that of an earlier sending. */
  add(identity: Identity, options: Options): Errand {
    const errand = new Errand({ ...options, patience: this.patience });
    runs.set(errand, this);
    this.records.set(identity.key, { identity, errand });
    return errand;
  }

  /** For a record that could not even be sent. */
  addFailed(identity: Identity, failure: Failure): void {
    this.add(identity, { senders: [] }).fail(failure);
  }

  errandOf(key: string): Errand | undefined {
    return this.records.get(key)?.errand;
  }

  keepOnly(keys: ReadonlySet<string>): void {
    for (const key of this.records.keys()) if (!keys.has(key)) this.records.delete(key);
  }

  /**
   * Call it when the last record has been sent. The collectors are told directly, since the record that carries
   * `complete` may be late or lost. The errand that it gives is at rest when they have done.
   */
  end(options: Options): Errand {
    this.ending = new Errand(options);
    runs.set(this.ending, this);
    endings.add(this.ending);
    for (const { errand } of this.records.values()) this.beforeEnd.add(errand);
    for (const [collector, account] of this.accounts) this.conclude(collector, account);
    return this.ending;
  }

  /** A collector has kept a message's record, or has had a bare end. Gives whether it is the run's last message. */
  receive(collector: Collector, msg: Message): boolean {
    const errand = Errand.of(msg)!;
    const isNew = !this.accounts.has(collector);
    const account = this.accounts.get(collector) ?? { latest: {}, isWaiting: false };
    this.accounts.set(collector, account);
    account.latest = { ...msg, payload: undefined };
    if (isSet(errand.tags.complete)) account.declined = isSet(msg.complete) ? undefined : this.ending;
    errand.reach(collector.place);
    if (this.beforeEnd.has(errand) || (isNew && errand === this.ending)) this.conclude(collector, account);
    return isSet(errand.tags.complete) || endings.has(errand);
  }

  /** The records that have not reached a place, and are not on their way through the pack's own nodes. */
  missingAt(place: unknown): (Identity & LeftOut)[] {
    return [...this.records.values()]
      .filter(({ errand }) => errand.isAtRest && !errand.hasReached(place))
      .map(({ identity, errand }) => ({
        ...identity,
        reason: whyMissing(errand),
      }));
  }

  /** Whether a deploy may be why records have not reached a place. */
  isInterruptedAt(place: unknown): boolean {
    return [...this.records.values()].some(
      ({ errand }) => errand.wasDeployedOver && !errand.failure && !errand.hasReached(place),
    );
  }

  private conclude(collector: Collector, account: Account): void {
    if (account.isWaiting) return;
    account.isWaiting = true;
    const concluding = async (): Promise<void> => {
      for (const { errand } of this.records.values()) await errand.arrivalAt(collector.place);
      account.isWaiting = false;
      const ending = this.ending!;
      if (ending.isCancelled || account.declined === ending) return;
      const complete = isSet(account.latest.complete) ? account.latest.complete : true;
      await collector.onEnd({ ...account.latest, ...ending.tags, complete }, this);
    };
    this.ending!.hold(concluding());
  }
}
