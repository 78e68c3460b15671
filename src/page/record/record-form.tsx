import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { StreamState, StudyState, TakeRow } from "../../study/protocol";
import { nearDuplicates } from "../../study/views/near-duplicates";
import { act } from "../api";
import { allFields, DetailInput, type Draft, draftOf, metaOf } from "../details";
import { clock, detailText, parseClock } from "../format";
import { attempt } from "../toast";
import { t } from "../words";
import { LastTake } from "./last-take";
import { useDraft } from "./use-draft";

/** What belongs to a person rather than to one take, and so follows the subject. */
const PERSONAL = /^(age|sex|gender|height|weight|bmi|hand|dominant)/i;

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
  const { seconds, wanted, marks } = recording;
  const time = clock(wanted === null ? Math.floor(seconds) : Math.ceil(wanted - seconds));
  const [event, setEvent] = useState("");
  function mark(submit: Event): void {
    submit.preventDefault();
    if (isRepeat(submit)) return;
    void attempt(act("mark", { text: event }, topic));
  }
  return (
    <div class="stack">
      <div class="countdown" role="timer">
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
}

export function RecordForm({ state, stream, canRecord, takes }: RecordFormProps): VNode {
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
  const recording = stream?.recording;
  const shown = recording ? draftOf(recording.meta, fields) : draft;
  const lastTake = takes.find(({ id }) => id === stream?.lastTakeId);
  const personal = fields.filter(({ key }) => PERSONAL.test(key));
  const earlierOf = (subject: string): TakeRow | undefined =>
    offered.findLast(({ meta }) => detailText(meta, "subject") === subject.trim());
  const isCarriedOver =
    draft.subject.trim() !== "" &&
    !earlierOf(draft.subject) &&
    personal.some(({ key }) => draft[key]) &&
    offered.length > 0 &&
    personal.every(({ key }) => draft[key] === detailText(offered.at(-1)!.meta, key));

  function type(key: string, value: string): void {
    const earlier = key === "subject" && value.trim() && earlierOf(value);
    setDraft({ ...draft, ...(earlier && draftOf(earlier.meta, personal)), [key]: value });
  }

  function record(meta = metaOf(draft, fields)): Promise<boolean> {
    sessionStorage.setItem(lengthKey, length);
    return attempt(
      act("record", { meta, seconds: length.trim() ? parseClock(length) || length : null }, stream?.topic),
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
                disabled={recording !== undefined}
                onInput={({ currentTarget }) => setLength(currentTarget.value)}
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
          {!recording && isCarriedOver && <p class="notice warn">{t("form.carriedOver")}</p>}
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
            (await record(metaOf(draftOf(lastTake.meta, fields), fields))) &&
            attempt(act("remove", { takeId: lastTake.id }))
          }
        />
      )}
    </aside>
  );
}
