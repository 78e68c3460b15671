import type { VNode } from "preact";
import type { PlainNote } from "../../study/protocol";
import { t } from "../words";

const MOST_NAMED = 4;

function Note({ text, channel, unmeasured }: PlainNote): VNode {
  const named = unmeasured.slice(0, MOST_NAMED).join(", ");
  const others = unmeasured.length - MOST_NAMED;
  return (
    <li>
      {channel !== undefined && <strong>{t("notes.channel", { channel })} </strong>}
      {text}{" "}
      {named && (
        <span class="muted">
          {t("notes.unmeasured", {
            features: others > 0 ? t("common.andMore", { names: named, count: others }) : named,
          })}
        </span>
      )}
    </li>
  );
}

function NoteList({ title, notes, look }: { title: string; notes: PlainNote[]; look: string }): VNode | null {
  return notes.length ? (
    <section class={look} aria-label={title}>
      <h2>{title}</h2>
      <ul>
        {notes.map((note, index) => (
          <Note key={index} {...note} />
        ))}
      </ul>
    </section>
  ) : null;
}

/** The notes that ask something of the reader. */
export const NotesToActOn = ({ notes }: { notes: PlainNote[] }): VNode => (
  <NoteList title={t("notes.toCheck")} look="notice warn" notes={notes.filter((note) => note.needsAction)} />
);

export const OtherNotes = ({ notes }: { notes: PlainNote[] }): VNode => (
  <NoteList title={t("review.notes")} look="card" notes={notes.filter((note) => !note.needsAction)} />
);
