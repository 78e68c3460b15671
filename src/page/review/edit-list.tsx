import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { BEAT_EDITS } from "../../core/signal/edits";
import type { Edits, Span } from "../../core/signal/types";
import type { TakeRow } from "../../study/protocol";
import { act } from "../api";
import { clock, parseClock } from "../format";
import { attempt, tell } from "../toast";
import { t } from "../words";
import { type Editing, timesOf, withTimes } from "./use-edits";
import type { Viewport } from "./viewport";

interface EditListProps {
  take: TakeRow;
  editing: Editing;
  viewport: Viewport;
  onExclude(span: Span): void;
}

const BEAT_EDIT_WORDS = {
  remove: "edits.removed",
  add: "edits.added",
  premature: "edits.premature",
  normal: "edits.normal",
} as const;

/** Each edit, with the edits that are left without it. */
function entriesOf(edits: Edits): { time: number; text: string; without: Edits }[] {
  const spans = (edits.exclude ?? []).map((span) => ({
    time: span.from,
    text: t("edits.excluded", { from: clock(span.from, 1), to: clock(span.to, 1) }),
    without: { ...edits, exclude: edits.exclude!.filter((other) => other !== span) },
  }));
  const beats = BEAT_EDITS.flatMap((kind) =>
    Object.entries(edits[kind] ?? {}).flatMap(([channel, times]) =>
      times.map((time) => ({
        time,
        text: t(BEAT_EDIT_WORDS[kind], { time: clock(time, 1), channel }),
        without: withTimes(
          edits,
          kind,
          channel,
          timesOf(edits, kind, channel).filter((other) => other !== time),
        ),
      })),
    ),
  );
  return [...spans, ...beats].sort((a, b) => a.time - b.time);
}

/** The take's corrections and events as lists, and a form that excludes a span exactly. */
export function EditList({ take, editing, viewport, onExclude }: EditListProps): VNode {
  const [typed, setTyped] = useState({ from: "", to: "" });
  const entries = entriesOf(editing.edits);
  const setMarks = (marks: TakeRow["marks"]): Promise<unknown> => act("update", { takeId: take.id, marks });

  function exclude(event: Event): void {
    event.preventDefault();
    const span = { from: parseClock(typed.from), to: parseClock(typed.to) };
    if (!(span.from < span.to && span.from < viewport.whole.to))
      return tell(t("edits.badSpan", { end: clock(viewport.whole.to) }));
    onExclude(span);
    setTyped({ from: "", to: "" });
  }

  async function deleteMark(index: number): Promise<void> {
    if (await attempt(setMarks(take.marks.toSpliced(index, 1))))
      tell(t("edits.eventDeleted"), () => setMarks(take.marks));
  }

  return (
    <section class="card stack" aria-label={t("edits.title")}>
      <form class="row" onSubmit={exclude}>
        <h2 class="grow">{t("edits.title")}</h2>
        {(["from", "to"] as const).map((end) => (
          <input
            key={end}
            size={7}
            aria-label={t(`edits.${end}`)}
            placeholder={t(`edits.${end}.hint`)}
            value={typed[end]}
            onInput={({ currentTarget }) => setTyped({ ...typed, [end]: currentTarget.value })}
          />
        ))}
        <button>{t("edits.exclude")}</button>
      </form>
      {entries.length === 0 && <p class="muted">{t("edits.none")}</p>}
      <ul class="chips">
        {entries.map(({ time, text, without }) => (
          <li key={text}>
            <button class="quiet" onClick={() => viewport.show(time)}>
              {text}
            </button>
            <button
              class="quiet"
              aria-label={t("edits.takeBack", { edit: text })}
              onClick={() => editing.change(without)}
            >
              ×
            </button>
          </li>
        ))}
        {take.marks.map(({ time, text }, index) => (
          <li key={index}>
            <button class="quiet" onClick={() => viewport.show(time)}>
              {t("edits.event", { time: clock(time, 1), text })}
            </button>
            <button
              class="quiet"
              aria-label={t("edits.deleteEvent", { text })}
              onClick={() => deleteMark(index)}
            >
              ×
            </button>
          </li>
        ))}
      </ul>
    </section>
  );
}
