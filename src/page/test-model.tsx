import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { StudyRow } from "../study/protocol";
import { act, apiUrl, request } from "./api";
import { attempt } from "./toast";
import { t } from "./words";

/** Scores another study's stored model on this study's subjects. It shows only where there is another study. */
export function TestModel({ study }: { study: string }): VNode | null {
  const [others, setOthers] = useState<string[]>([]);
  const [chosen, setChosen] = useState<string>();
  useEffect(() => {
    const show = (studies: StudyRow[]): void =>
      setOthers(studies.map(({ name }) => name).filter((name) => name !== study));
    // A lost connection is shown elsewhere.
    request<StudyRow[]>(apiUrl("studies")).then(show, () => {});
  }, [study]);
  if (others.length === 0) return null;
  return (
    <details class="card">
      <summary>{t("test.title")}</summary>
      <p class="muted">{t("test.hint")}</p>
      <div class="row">
        <select
          aria-label={t("test.study")}
          value={chosen ?? others[0]}
          onChange={({ currentTarget }) => setChosen(currentTarget.value)}
        >
          {others.map((name) => (
            <option key={name} value={name}>
              {name}
            </option>
          ))}
        </select>
        <button onClick={() => attempt(act("test", { study: chosen ?? others[0] }))}>{t("test.run")}</button>
      </div>
    </details>
  );
}
