import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Edits, Span } from "../../core/signal/types";
import type { TakeRow } from "../../study/protocol";
import { act } from "../api";
import { clock, parseClock } from "../format";
import { attempt, tell } from "../toast";
import { type Editing, timesOf, withTimes } from "./use-edits";
import type { Viewport } from "./viewport";

interface EditListProps {
  take: TakeRow;
  editing: Editing;
  viewport: Viewport;
  onExclude(span: Span): void;
}

/** Each edit, with the edits that are left without it. */
function entriesOf(edits: Edits): { time: number; text: string; without: Edits }[] {
  const spans = (edits.exclude ?? []).map((span) => ({
    time: span.from,
    text: `${clock(span.from, 1)} to ${clock(span.to, 1)} excluded`,
    without: { ...edits, exclude: edits.exclude!.filter((other) => other !== span) },
  }));
  const beats = (["remove", "add"] as const).flatMap((kind) =>
    Object.entries(edits[kind] ?? {}).flatMap(([channel, times]) =>
      times.map((time) => ({
        time,
        text: `${clock(time, 1)} beat ${kind === "add" ? "added to" : "removed from"} ${channel}`,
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
      return tell(
        `Give two times within the take, the earlier first, as 75 or 1:15. It ends at ${clock(viewport.whole.to)}.`,
      );
    onExclude(span);
    setTyped({ from: "", to: "" });
  }

  async function deleteMark(index: number): Promise<void> {
    if (await attempt(setMarks(take.marks.toSpliced(index, 1))))
      tell("The event was deleted.", () => setMarks(take.marks));
  }

  return (
    <section class="card stack" aria-label="Corrections">
      <form class="row" onSubmit={exclude}>
        <h2 class="grow">Corrections</h2>
        {(["from", "to"] as const).map((end) => (
          <input
            key={end}
            size={7}
            aria-label={`Exclude ${end}`}
            placeholder={`${end} m:ss`}
            value={typed[end]}
            onInput={({ currentTarget }) => setTyped({ ...typed, [end]: currentTarget.value })}
          />
        ))}
        <button>Exclude</button>
      </form>
      {entries.length === 0 && (
        <p class="muted">None yet. Corrections never change the recording, and can always be taken back.</p>
      )}
      <ul class="chips">
        {entries.map(({ time, text, without }) => (
          <li key={text}>
            <button class="quiet" onClick={() => viewport.show(time)}>
              {text}
            </button>
            <button class="quiet" aria-label={`Take back: ${text}`} onClick={() => editing.change(without)}>
              ×
            </button>
          </li>
        ))}
        {take.marks.map(({ time, text }, index) => (
          <li key={index}>
            <button class="quiet" onClick={() => viewport.show(time)}>
              {clock(time, 1)} event: {text}
            </button>
            <button class="quiet" aria-label={`Delete the event ${text}`} onClick={() => deleteMark(index)}>
              ×
            </button>
          </li>
        ))}
      </ul>
    </section>
  );
}
