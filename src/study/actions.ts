// All that can be done to a study. The page and messages both come here.
import { isDeepStrictEqual } from "node:util";
import { listed, PulseError } from "../core/errors";
import { isObject } from "../core/objects";
import { readRawSignal } from "../core/signal/read-signal";
import type { Signal } from "../core/signal/types";
import { simulateCohort } from "../input/simulator/cohorts";
import { changed, readDetails, readTakeChange, type Take } from "../store/takes/take";
import type { Outlet } from "./chain";
import type { Feed } from "./live/feed";
import { LONGEST_TAKE_SECONDS } from "./protocol";
import type { Study } from "./study";

export interface Request {
  payload: unknown;
  /** The live stream that is meant, where there are several. */
  topic?: string;
  complete?: boolean;
  outlet?: Outlet;
}

/** An action settles when its change is stored. The flow may need longer, and `finished` settles with that. */
type Action = (study: Study, request: Request) => Promise<{ finished: Promise<unknown> } | void>;

const SIMULATED_SUBJECTS = 20;
const LONGEST_MARK = 200;

const partsOf = ({ payload }: Request): Record<string, unknown> => (isObject(payload) ? payload : {});

/** Changes the takes that `takeId` names, which is one id or a list. All must exist before any is changed. */
async function changeEach(
  study: Study,
  request: Request,
  change: (id: string) => Promise<Take>,
): Promise<Take[]> {
  const { takeId = typeof request.payload === "string" ? request.payload : undefined } = partsOf(request);
  const takes: Take[] = [];
  await study.changes.run(async () => {
    await study.takes.ready();
    for (const { id } of [takeId].flat().map((wanted) => study.takes.get(wanted)))
      takes.push(await change(id));
  });
  return takes;
}

/** Each goes as it is when its turn comes. */
export function sendInTurn(study: Study, takes: readonly Take[], outlet?: Outlet): Promise<void> {
  return study.queue.run(async (signal) => {
    for (const { id } of takes) {
      const take = study.takes.get(id);
      if (take.inBin) continue;
      await study.measurements.send(take, { outlet, signal }).catch((error: unknown) => {
        signal.throwIfAborted();
        study.report(error, take);
      });
    }
  });
}

/** A file that is read again does not bring its take back from the bin, but asking to add it does. */
export function addRecord(
  study: Study,
  record: Signal,
  { outlet, complete }: Request,
  restores: boolean,
): Promise<void> {
  const including: Take[] = [];
  const adding = study.queue.run(async (signal) => {
    const { take: stored, isNew } = await study.takes.add(record);
    const take = restores ? await study.takes.move(stored.id, false) : stored;
    if (complete) including.push(take);
    else if (!take.inBin)
      await study.measurements.send(take, { outlet, signal, raw: isNew ? record : undefined });
  });
  if (!complete) return adding;
  return Promise.all([adding, study.runs.start({ outlet, onlyUnsent: true, including })]).then(() => {});
}

function feedFor(study: Study, { topic }: Request, fits: (feed: Feed) => boolean, lack: PulseError): Feed {
  const feeds = [...study.feeds].filter(
    (feed) => fits(feed) && (topic === undefined || feed.topic === topic),
  );
  if (feeds.length === 0) throw lack;
  if (feeds.length === 1) return feeds[0];
  throw new PulseError(
    "which stream?",
    `There are several live streams: ${listed(feeds.map((feed) => feed.topic))}. Name one in msg.topic.`,
  );
}

/** Null to record until stopped. */
function readLength(seconds: unknown): number | null {
  if (String(seconds ?? "").trim() === "") return null;
  if (Number(seconds) > 0 && Number(seconds) <= LONGEST_TAKE_SECONDS) return Number(seconds);
  throw new PulseError(
    "bad length",
    `The take's length in seconds needs a number above 0 up to ${LONGEST_TAKE_SECONDS}.`,
  );
}

const recordingFeed = (study: Study, request: Request): Feed =>
  feedFor(
    study,
    request,
    (feed) => feed.isRecording,
    new PulseError("not recording", "No take is being recorded."),
  );

const move =
  (inBin: boolean): Action =>
  async (study, request) => {
    await changeEach(study, request, (id) => study.takes.move(id, inBin));
  };

const ACTIONS: Record<string, Action> = {
  async add(study, request) {
    const record = readRawSignal(request.payload);
    if (record.kind === "block")
      throw new PulseError(
        "needs a record",
        'A live block cannot be added. To keep a live signal, use the action "record".',
      );
    return { finished: addRecord(study, record, request, true) };
  },

  send: async (study, { outlet }) => ({ finished: study.runs.start({ outlet }) }),
  cancel: (study) => study.runs.cancel(),

  async update(study, request) {
    const change = readTakeChange(partsOf(request));
    // A page says which edits it saw, so that it never overwrites those of another page unseen.
    const { replacing } = partsOf(request);
    const takes = await changeEach(study, request, (id) =>
      study.takes.update(id, (take) => {
        if (replacing === undefined || isDeepStrictEqual(replacing, take.edits)) return changed(take, change);
        throw new PulseError(
          "changed meanwhile",
          "The take was changed elsewhere just now. Look at it, and try again.",
        );
      }),
    );
    return { finished: sendInTurn(study, takes, request.outlet) };
  },

  remove: move(true),
  restore: move(false),

  async details(study, { payload }) {
    study.details = readDetails(payload);
    study.viewers.changed("state");
  },

  async record(study, request) {
    const { meta = study.details, seconds = study.settings.seconds } = partsOf(request);
    const length = readLength(seconds);
    const noSignal = new PulseError(
      "no signal",
      "There is no signal to record. Check the sensor, and that pulse-source is wired to the study node.",
    );
    const feed = feedFor(study, request, ({ silent }) => !silent, noSignal);
    const saved = feed.record(study.takes, {
      meta: readDetails(meta),
      seconds: length,
    });
    study.showStatus();
    study.viewers.changed("state");
    const finished = saved
      .finally(() => study.showStatus())
      .then((take) => take && sendInTurn(study, [take], request.outlet));
    return { finished };
  },

  stop: (study, request) => recordingFeed(study, request).stop(),

  async mark(study, request) {
    const { text = typeof request.payload === "string" ? request.payload : "" } = partsOf(request);
    await recordingFeed(study, request).mark(String(text).trim().slice(0, LONGEST_MARK) || "event");
    study.viewers.changed("state");
  },

  async simulate(study, { outlet }) {
    const records = [...simulateCohort("two-groups", SIMULATED_SUBJECTS, 1)];
    return {
      finished: Promise.all(records.map((payload) => addRecord(study, payload, { payload, outlet }, true))),
    };
  },

  dismiss: async (study) => study.problems.clear(),
};

export function act(study: Study, action: unknown, request: Request): ReturnType<Action> {
  if (typeof action === "string" && Object.hasOwn(ACTIONS, action)) return ACTIONS[action](study, request);
  throw new PulseError(
    "unknown action",
    `msg.action must be one of ${listed(Object.keys(ACTIONS))}, not ${listed([action])}.`,
  );
}
