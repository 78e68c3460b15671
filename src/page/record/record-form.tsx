import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Meta } from "../../core/signal/types";
import { subjectKey } from "../../core/subjects";
import type { StreamState, StudyState, SubjectRow, TakeRow } from "../../study/protocol";
import { nearDuplicates } from "../../study/views/near-duplicates";
import { act } from "../api";
import { allFields, DetailInput, type Draft, draftOf, isOfSubject, metaOf } from "../details";
import { clock, detailText, fieldTitle, parseClock } from "../format";
import { attempt } from "../toast";
import { t } from "../words";
import { LastTake } from "./last-take";
import { useDraft } from "./use-draft";

/** Stop stands where Record stood, so a double click would end the take at once. */
const LEAST_SECONDS = 1;
const DOUBLE_CLICK_MS = 500;

const lastSubmits = new WeakMap<EventTarget, number>();

/** Whether a form was sent a moment ago too. */
function isRepeat({ currentTarget, timeStamp }: Event): boolean {
  const since = timeStamp - (lastSubmits.get(currentTarget!) ?? -Infinity);
  lastSubmits.set(currentTarget!, timeStamp);
  return since < DOUBLE_CLICK_MS;
}

function Recording({
  topic,
  recording,
}: {
  topic: string;
  recording: NonNullable<StreamState["recording"]>;
}): VNode {
  const { seconds, wanted, marks, parts = [] } = recording;
  const phase = parts.findIndex(({ to }) => seconds < to);
  const time = clock(wanted === null ? Math.floor(seconds) : Math.ceil(wanted - seconds));
  const [event, setEvent] = useState("");
  function mark(submit: Event): void {
    submit.preventDefault();
    if (isRepeat(submit)) return;
    void attempt(act("mark", { text: event }, topic));
  }
  return (
    <div class="stack">
      {phase >= 0 && (
        <div class="phase">
          <div class="countdown">
            <span role="status">{parts[phase].label}</span>{" "}
            <strong>{clock(Math.ceil(parts[phase].to - seconds))}</strong>
          </div>
          <p class="muted">
            {parts[phase + 1]
              ? t("recording.nextPhase", { label: parts[phase + 1].label })
              : t("recording.lastPhase")}
          </p>
        </div>
      )}
      <div class={phase >= 0 ? "muted" : "countdown"} role="timer">
        {t(wanted === null ? "recording.elapsed" : "recording.left", { time: <strong>{time}</strong> })}
      </div>
      {wanted !== null && <progress value={seconds / wanted} aria-label={t("recording.progress")} />}
      <button
        class="big danger"
        disabled={seconds < LEAST_SECONDS}
        onClick={() => attempt(act("stop", undefined, topic))}
      >
        {t("recording.stop")}
        <span class="narrow-only" aria-hidden="true">
          &nbsp;· {time}
        </span>
      </button>
      <form class="row" onSubmit={mark}>
        <input
          class="grow"
          aria-label={t("recording.event")}
          placeholder={t("recording.eventExample")}
          value={event}
          onInput={({ currentTarget }) => setEvent(currentTarget.value)}
        />
        <button>{t("recording.mark")}</button>
      </form>
      {marks.map(({ time, text }, index) => (
        <div key={index} class="muted">
          {clock(time)} {text}
        </div>
      ))}
    </div>
  );
}

/** A new subject or label that looks like a slip for one that the study has. */
function spellingHints(
  draft: Draft,
  takes: readonly TakeRow[],
): { key: "subject" | "label"; usual: string }[] {
  return (["subject", "label"] as const).flatMap((key) => {
    const known = new Set(takes.map(({ meta }) => detailText(meta, key)).filter(Boolean));
    const typed = draft[key].trim();
    const usual = known.has(typed)
      ? undefined
      : [...known].find((name) => nearDuplicates([name, typed]).length);
    return usual === undefined ? [] : { key, usual };
  });
}

interface RecordFormProps {
  state: StudyState;
  /** Undefined when there is no live signal, and never has been. */
  stream?: StreamState;
  canRecord: boolean;
  takes: readonly TakeRow[];
  subjects: readonly SubjectRow[];
}

export function RecordForm({ state, stream, canRecord, takes, subjects }: RecordFormProps): VNode {
  const fields = allFields(state.fields);
  const offered = takes.filter(({ meta, inBin }) => !inBin && meta.recording === undefined);
  const [draft, setDraft] = useDraft(
    state.details,
    fields,
    offered.findLast(({ meta }) => !meta.file),
  );
  const lengthKey = `pulse-length ${state.name}`;
  const [length, setLength] = useState(
    () => sessionStorage.getItem(lengthKey) ?? String(state.seconds ?? ""),
  );
  const protocolKey = `pulse-protocol ${state.name}`;
  const [protocol, setProtocol] = useState(() => sessionStorage.getItem(protocolKey) ?? state.protocol);
  const recording = stream?.recording;
  const shown = recording ? draftOf({ ...draft, ...recording.meta }, fields) : draft;
  const lastTake = takes.find(({ id }) => id === stream?.lastTakeId);
  const personal = fields.filter((field) => isOfSubject(field, subjects));
  const detailsOf = (name: string): Meta =>
    subjects.find(({ subject }) => subjectKey(subject) === subjectKey(name))?.details ?? {};
  const known = draftOf(detailsOf(draft.subject), personal);
  const changed = personal.filter(({ key }) => draft[key].trim() !== "" && draft[key].trim() !== known[key]);
  const overruled = changed.filter(({ key }) => known[key]);

  /** Another subject brings their own details, and a new one none. */
  function type(key: string, value: string): void {
    setDraft({ ...draft, ...(key === "subject" && draftOf(detailsOf(value), personal)), [key]: value });
  }

  async function record(typed: Draft = draft): Promise<boolean> {
    sessionStorage.setItem(lengthKey, length);
    sessionStorage.setItem(protocolKey, protocol);
    const details = typed === draft ? metaOf(draft, changed) : {};
    if (!(await attempt(act("subjects", [{ ...details, subject: typed.subject }])))) return false;
    const meta = metaOf(
      typed,
      fields.filter((field) => !personal.includes(field)),
    );
    return attempt(
      act(
        "record",
        { meta, protocol, seconds: length.trim() ? parseClock(length) || length : null },
        stream?.topic,
      ),
    );
  }

  function submit(event: Event): void {
    event.preventDefault();
    if (!isRepeat(event)) void record();
  }

  return (
    <aside class="stack">
      <div class="card stack">
        <form class="stack" onSubmit={submit} aria-label={t("form.title")}>
          <div class="fields">
            {fields.map((field) => (
              <DetailInput
                key={field.key}
                field={field}
                takes={offered}
                value={shown[field.key]}
                required={field.key === "subject"}
                disabled={recording !== undefined}
                onInput={(value) => type(field.key, value)}
              />
            ))}
            <label class="field">
              <span>{t("form.length")}</span>
              <input
                value={length}
                inputMode="numeric"
                placeholder={t("form.untilStop")}
                disabled={recording !== undefined || protocol.trim() !== ""}
                onInput={({ currentTarget }) => setLength(currentTarget.value)}
              />
            </label>
            <label class="field whole">
              <span>{t("form.protocol")}</span>
              <input
                value={protocol}
                placeholder={t("form.protocol.hint")}
                disabled={recording !== undefined}
                onInput={({ currentTarget }) => setProtocol(currentTarget.value)}
              />
            </label>
          </div>
          {!recording &&
            spellingHints(draft, offered).map(({ key, usual }) => (
              <p key={key} class="notice warn">
                {t(`form.alreadyHas.${key}`, { usual })}{" "}
                <button type="button" onClick={() => type(key, usual)}>
                  {t("form.useIt")}
                </button>
              </p>
            ))}
          {!recording &&
            overruled.map((field) => (
              <p key={field.key} class="notice warn">
                {t("form.changesDetail", { detail: fieldTitle(field), old: known[field.key] })}
              </p>
            ))}
          {!recording && (
            <button class="big primary" disabled={!canRecord}>
              {t("form.record")}
            </button>
          )}
          {!recording && !canRecord && <p class="muted">{t("form.needsSignal")}</p>}
        </form>
        {recording && <Recording topic={stream.topic} recording={recording} />}
      </div>
      {lastTake && !recording && (
        <LastTake
          take={lastTake}
          canRetake={canRecord}
          onRetake={async () =>
            (await record(draftOf(lastTake.meta, fields))) && attempt(act("remove", { takeId: lastTake.id }))
          }
        />
      )}
    </aside>
  );
}
