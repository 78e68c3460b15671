import { useEffect, useRef, useState } from "preact/hooks";
import type { Meta } from "../../core/signal/types";
import type { FormField } from "../../study/form-fields";
import type { TakeRow } from "../../study/protocol";
import { act } from "../api";
import { type Draft, draftOf, metaOf } from "../details";

const TYPING_PAUSE_MS = 300;

/** The Record form's text. Every open page shares it, and after a restart it comes from the last recorded take. */
export function useDraft(
  shared: Meta,
  fields: readonly FormField[],
  last?: TakeRow,
): [Draft, (draft: Draft) => void] {
  const isUnset = Object.keys(shared).length === 0;
  const [draft, setDraft] = useState(() => draftOf(isUnset ? (last?.meta ?? {}) : shared, fields));
  const typing = useRef({ timer: 0, unsent: 0 });

  function change(next: Draft): void {
    setDraft(next);
    const turn = ++typing.current.unsent;
    clearTimeout(typing.current.timer);
    typing.current.timer = window.setTimeout(async () => {
      // A lost connection is shown elsewhere, and the form is sent again with the take.
      await act("details", metaOf(next, fields)).catch(() => {});
      if (turn === typing.current.unsent) typing.current.unsent = 0;
    }, TYPING_PAUSE_MS);
  }

  useEffect(() => {
    const isSame = JSON.stringify(shared) === JSON.stringify(metaOf(draft, fields));
    if (isUnset && Object.values(draft).some(Boolean)) change(draft);
    else if (!isUnset && !isSame && !typing.current.unsent) setDraft(draftOf(shared, fields));
  }, [JSON.stringify(shared)]);

  return [{ ...draftOf({}, fields), ...draft }, change];
}
