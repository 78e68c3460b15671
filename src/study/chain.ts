import { messageOf } from "../core/errors";
import type { Message, Send } from "../core/message";
import type { Signal } from "../core/signal/types";
import type { Table } from "../core/table";
import { takeOrigin } from "../store/datasets/entry";
import { subjectIn } from "../store/datasets/left-out";
import { revisionOf, type Take } from "../store/takes/take";
import { partsOf, partsOrWhole, type TakeOrPart } from "../store/takes/take-parts";
import type { Progress } from "./protocol";
import { Errand, type Failure } from "./run/errand";
import { type Identity, Run } from "./run/run";
import { isOnlyShown, type StudyTag, studyTagOf } from "./run/study-tag";

/** A way into the flow: one study node's output, with the message that asked for the sending. */
export type Outlet = Send;

export interface Delivery {
  /** By default, the output of every study node of this name. */
  outlet?: Outlet;
  signal?: AbortSignal;
  /** Someone is waiting to see the take, so it is given time even if others never reached review. */
  isAwaited?: boolean;
}

/** The end of a run, which sets off statistics and training. */
export interface RunEnd extends Delivery {
  studyRevision: string;
  testing?: string;
  onProgress(progress: Progress): void;
  onTable(table: Table): void;
}

export interface Measurement {
  /** The take as it reached a review node. */
  measured?: Signal;
  failure?: Failure;
}

/** The flow behind a study, as the study sees it. */
export class Chain {
  /** The study nodes' outputs, by node. */
  readonly outlets = new Map<string, Outlet>();
  /** The review nodes' ids. */
  readonly reviews = new Set<string>();
  /** What became of each take when it was last sent, whether in a run or alone. */
  private run: Run;
  private readonly awaited = new Map<Errand, Measurement>();

  constructor(private readonly name: string) {
    this.run = new Run(name, `study ${name}`);
  }

  /** Forgets what has been sent. */
  startAfresh(): void {
    this.run = new Run(this.name, this.run.sender, this.run.patience);
  }

  /** Forgets the takes that have gone. */
  keepOnly(takes: readonly Take[]): void {
    this.run.keepOnly(new Set(takes.flatMap(partsOrWhole).map((piece) => this.identityOf(piece).key)));
  }

  /** Whether the flow has had the take as it is now. */
  wasSent(take: Take): boolean {
    return partsOrWhole(take).every((piece) => {
      const errand = this.run.errandOf(this.identityOf(piece).key);
      return (
        errand &&
        !errand.failure &&
        !errand.isCancelled &&
        studyTagOf(errand.tags)?.revision === revisionOf(piece)
      );
    });
  }

  addUnreadable(take: Take, error: unknown): void {
    for (const piece of partsOrWhole(take))
      this.run.addFailed(this.identityOf(piece), { node: "reading the take", message: messageOf(error) });
  }

  /** Settles when the flow has done with the take. */
  deliver(take: TakeOrPart, record: Signal, delivery: Delivery): Promise<Measurement> {
    return this.follow(this.send(take, record, delivery, false), delivery);
  }

  /** Sends the last take of a run, if there is one, and settles when the results have been worked out, with what failed in that. */
  async finish(
    last: { take: TakeOrPart; record: Signal } | undefined,
    end: RunEnd,
  ): Promise<Failure | undefined> {
    const { signal, studyRevision, testing, onProgress, onTable } = end;
    signal?.throwIfAborted();
    const errand = last && this.send(last.take, last.record, end, true);
    const ending = this.run.end({
      senders: [...this.outlets.keys()],
      tags: { _study: { name: this.name, studyRevision, testing } },
      signal,
      onTable,
      onProgress: (activity, share) => onProgress({ activity, share }),
    });
    // A take that fails takes its `complete` with it, which the user's own nodes may be waiting for.
    if (!errand || (await this.follow(errand, end)).failure) this.emit(undefined, end, ending.tags, true);
    await ending.atRest();
    signal?.throwIfAborted();
    return ending.failure;
  }

  /** A take has reached a review node. */
  arrived(msg: Message, record: Signal): void {
    const errand = Errand.of(msg);
    const measurement = errand && this.awaited.get(errand);
    if (measurement) measurement.measured = record;
    errand?.reach(this);
  }

  private identityOf({ id, meta }: Take): Identity {
    return {
      key: takeOrigin({ takeId: id, takePart: meta.takePart }, this.name),
      subject: subjectIn(meta),
      takeId: id,
    };
  }

  private send(take: TakeOrPart, record: Signal, delivery: Delivery, complete: boolean): Errand {
    delivery.signal?.throwIfAborted();
    const partCount = take.partCount ?? partsOf(take).length;
    const part = take.meta.takePart as number | undefined;
    const tag: StudyTag = {
      name: this.name,
      takeId: take.id,
      revision: revisionOf(take),
      ...(partCount && { partCount, part }),
    };
    const options = {
      senders: [...this.outlets.keys()],
      tags: { _study: tag, ...(complete && { complete }) },
      signal: delivery.signal,
    };
    const errand = isOnlyShown(options.tags)
      ? new Errand({ ...options, patience: this.run.patience })
      : this.run.add(this.identityOf(take), options);
    this.emit(record, delivery, errand.tags, complete);
    return errand;
  }

  private emit(
    record: Signal | undefined,
    { outlet }: Delivery,
    properties: Message,
    complete: boolean,
  ): void {
    for (const send of outlet ? [outlet] : this.outlets.values()) send(record, { complete, properties });
  }

  private async follow(errand: Errand, { signal, isAwaited }: Delivery): Promise<Measurement> {
    const { patience } = this.run;
    const measurement: Measurement = {};
    this.awaited.set(errand, measurement);
    // A switch that turns many takes away costs one wait, and not one for each.
    if (this.reviews.size && (isAwaited || !patience.hasRunOut))
      patience.hasRunOut = !(await errand.arrivalAt(this)) && !errand.failure;
    await errand.atRest();
    this.awaited.delete(errand);
    signal?.throwIfAborted();
    return { ...measurement, failure: errand.failure };
  }
}
