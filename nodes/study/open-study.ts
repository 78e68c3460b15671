import { join } from "node:path";
import type { NodeAPI } from "node-red";
import { messageOf, PulseError } from "../../src/core/errors";
import type { Meta } from "../../src/core/signal/types";
import { distinctFileName } from "../../src/core/storage/files";
import { counted } from "../../src/core/text";
import { channelMisfit, fitChannels } from "../../src/study/takes/fit-channels";
import { nameOf, type Take } from "../../src/study/takes/take";
import { Takes } from "../../src/study/takes/takes";
import { type FlowFailure, flowFailures, studyTagOf } from "../shared/errands";
import type { SettingsOf } from "../shared/fields";
import { Jobs } from "../shared/jobs";
import { type Stage, userFolder } from "../shared/stage";
import { Chain } from "./chain";
import type { Feed } from "./feed";
import { flowRevision } from "./flow-revision";
import { Measurements } from "./measurements";
import { Problems } from "./problems";
import type { StudyState } from "./protocol";
import { type Basis, Results } from "./results";
import { Runs } from "./runs";
import type { study as spec } from "./settings";
import { takeList } from "./take-list";
import { Viewers } from "./viewers";

const open = new Map<string, OpenStudy>();

/** A study that a deployed node names. Its study and review nodes, and its page, all share this one object. */
export class OpenStudy {
  readonly takes: Takes;
  readonly chain: Chain;
  readonly measurements: Measurements;
  readonly results: Results;
  readonly runs = new Runs(this);
  /** Updates, removals and restorations, in the order in which they were asked for. */
  readonly changes = new Jobs();
  /** Takes that are added or changed go down the chain one at a time. */
  readonly queue = new Jobs();
  readonly feeds = new Set<Feed>();
  readonly problems = new Problems(() => this.viewers.changed("state"));
  readonly viewers: Viewers = new Viewers(
    {
      state: () => this.describe(),
      takes: () => takeList(this.takes, this.settings.channels),
      results: () => this.results.describe(this.basis()),
    },
    () => this.measurements.closeSoon(),
  );
  /** The study nodes, each with its settings. The first one's settings shape the page. */
  readonly nodes = new Map<Stage, SettingsOf<typeof spec>>();
  /** Settles when what is on disk has been read. */
  readonly loaded: Promise<unknown>;
  /** Who is on the sensor. Live windows carry it, for the models that use a subject's details. */
  details: Meta = {};
  private users = 0;
  private knownFlow?: string;
  private shownRevision?: string;

  private constructor(
    private readonly RED: NodeAPI,
    readonly name: string,
  ) {
    const folder = join(userFolder(RED), "pulse", "studies", distinctFileName(name));
    this.takes = new Takes(folder, () => {
      this.viewers.changed("takes");
      this.showResultsAnew();
      this.showStatus();
    });
    this.chain = new Chain(name);
    this.measurements = new Measurements(this.takes, this.chain, (raw) =>
      fitChannels(raw, this.settings?.channels ?? []),
    );
    this.results = new Results(name, folder, () => this.viewers.changed("results"));
    this.loaded = Promise.all([this.takes.ready(), this.results.load()]).catch((error: unknown) =>
      this.report(error),
    );
    flowFailures.on("failure", this.onFailure);
    RED.events.on("flows:started", this.onDeploy);
  }

  /** For as long as the node lives. */
  static use(RED: NodeAPI, stage: Stage, name: string): OpenStudy {
    const study = open.get(name) ?? new OpenStudy(RED, name);
    open.set(name, study);
    study.users++;
    stage.onClose(() => study.release());
    return study;
  }

  /** The study whose page is at this name, if a study node serves one. */
  static serving(name: string): OpenStudy | undefined {
    const study = open.get(name.normalize("NFC"));
    return study?.nodes.size ? study : undefined;
  }

  get settings(): SettingsOf<typeof spec> {
    return [...this.nodes.values()][0];
  }

  basis(takes = this.takes.revision()): Basis {
    return { takes, flow: (this.knownFlow ??= flowRevision(this.RED, this.chain.outlets.keys())) };
  }

  /** For a failure that no message or request is waiting to hear of. Catch nodes and the page see it. */
  report(cause: unknown, take?: Take): void {
    const status = cause instanceof PulseError ? cause.status : "error";
    const error = take ? new PulseError(status, `The take "${nameOf(take)}": ${messageOf(cause)}`) : cause;
    this.problems.add(messageOf(error), { node: "study", takeId: take?.id, isOfRun: take !== undefined });
    [...this.nodes.keys()][0]?.report(error);
  }

  showFailure({ node, message, msg }: FlowFailure): void {
    const tag = studyTagOf(msg);
    // The last take's message goes on as the table, whose faults are not that take's.
    const takeId =
      (msg.payload as { kind?: unknown } | undefined)?.kind === "record" ? tag?.takeId : undefined;
    this.problems.add(message, { node, takeId, isOfRun: tag?.errand !== undefined });
    if (tag) this.chain.arrived(tag);
  }

  showStatus(): void {
    const isRecording = [...this.feeds].some((feed) => feed.isRecording);
    const busy = isRecording ? "recording" : this.runs.progress && "running";
    for (const stage of this.nodes.keys())
      stage.status(busy ?? counted(this.takes.active().length, "take"), busy ? "busy" : "ok");
  }

  private showResultsAnew(): void {
    // A take's stored quality changes all through a run, and is no reason to send the results again.
    const revision = this.viewers.any ? this.takes.revision() : undefined;
    if (revision !== this.shownRevision) this.viewers.changed("results");
    this.shownRevision = revision;
  }

  private describe(): StudyState {
    const { fields, seconds, uploadLimitMb } = this.settings;
    return {
      name: this.name,
      fields,
      seconds,
      uploadLimitMb,
      hasReview: this.chain.reviews.size > 0,
      details: this.details,
      streams: [...this.feeds].map((feed) => ({
        ...feed.describe(),
        misfit: channelMisfit(feed.channels, this.settings.channels),
      })),
      progress: this.runs.progress,
      problems: this.problems.list(),
    };
  }

  private readonly onFailure = (failure: FlowFailure): void => {
    if (studyTagOf(failure.msg)?.name === this.name) this.showFailure(failure);
  };

  /** A deploy of only some nodes leaves this study open, though its chain may be another now. */
  private readonly onDeploy = (): void => {
    const before = this.knownFlow;
    this.knownFlow = undefined;
    if (this.basis().flow === before || before === undefined) return;
    if (this.runs.progress)
      this.problems.add("The run was stopped, because the flow was deployed. Run the study again.", {
        isOfRun: true,
      });
    void this.runs.cancel();
    this.measurements.forget();
    // Browsers reconnect, and then ask for everything anew.
    this.viewers.closeAll();
  };

  private release(): void {
    if (--this.users > 0) return;
    open.delete(this.name);
    flowFailures.off("failure", this.onFailure);
    this.RED.events.off("flows:started", this.onDeploy);
  }
}
