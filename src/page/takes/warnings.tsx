import type { VNode } from "preact";
import { counted } from "../../core/text";
import type { TakeList, TakeRow } from "../../study/protocol";
import { changeDetails } from "../change-dialog";
import { detailText, reviewLink, takeTitle } from "../format";

/** What looks like a mistake among the takes. */
export function Warnings({ list, active }: { list: TakeList; active: readonly TakeRow[] }): VNode | null {
  const having = (key: string, value: string): TakeRow[] =>
    active.filter(({ meta }) => detailText(meta, key) === value);
  const duplicates = list.duplicates.map(({ key, usual, rare }) => (
    <li key={key + rare}>
      The {key}s “{usual}” ({counted(having(key, usual).length, "take")}) and “{rare}” (
      {counted(having(key, rare).length, "take")}) look alike.{" "}
      {[
        [rare, usual],
        [usual, rare],
      ].map(([from, to]) => (
        <button key={to} class="spaced" onClick={() => changeDetails(having(key, from), { [key]: to })}>
          Use “{to}” for both
        </button>
      ))}
    </li>
  ));
  const twins = list.twins.map((ids) => (
    <li key={ids[0]}>
      These takes hold the very same signal:
      {active
        .filter(({ id }) => ids.includes(id))
        .map((take) => (
          <a key={take.id} class="spaced" href={reviewLink(take.id)}>
            {takeTitle(take)}
          </a>
        ))}
    </li>
  ));
  const blanks = [
    ["subject", "Each then counts as a person of its own, which flatters a score."],
    ["label", "They are left out of training."],
  ].flatMap(([key, effect]) =>
    having(key, "").length ? (
      <li key={key}>
        Takes without a {key}: {having(key, "").length}. {effect}
      </li>
    ) : (
      []
    ),
  );
  const items = [
    ...list.problems.map((problem) => <li key={problem}>{problem}</li>),
    ...duplicates,
    ...twins,
    ...blanks,
  ];
  return items.length ? (
    <section class="notice warn" aria-label="To check">
      <ul>{items}</ul>
    </section>
  ) : null;
}
