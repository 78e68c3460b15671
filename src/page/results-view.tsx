import type { VNode } from "preact";
import { groupBy } from "../core/objects";
import { realIfAny } from "../core/signal/simulated";
import { subjectKey } from "../core/subjects";
import { counted } from "../core/text";
import type { ResultList, StudyState, TakeRow } from "../study/protocol";
import { act, apiUrl } from "./api";
import { dateText, detailText } from "./format";
import { ProblemList } from "./problems";
import { NoTakes } from "./takes/takes-view";
import { attempt } from "./toast";

const MOST_LABELS = 8;

function summary(takes: readonly TakeRow[]): string {
  const subjectsIn = (group: readonly TakeRow[]): number =>
    new Set(group.map(({ meta, id }) => subjectKey(detailText(meta, "subject")) || id)).size;
  const labels = [...groupBy(takes, ({ meta }) => detailText(meta, "label").toLowerCase()).values()]
    .slice(0, MOST_LABELS)
    .map((group) => `${subjectsIn(group)} ${detailText(group[0].meta, "label") || "no label"}`);
  return `${counted(takes.length, "take")}. Subjects by label: ${labels.join(", ")}`;
}

function Files({ files }: Pick<ResultList, "files">): VNode {
  return (
    <>
      {files.map(({ key, name, title, isReport }) => {
        const what = !isReport
          ? name
          : files.filter((file) => file.isReport).length > 1
            ? title
            : "the report";
        return (
          <span key={key} class="row">
            {isReport && (
              <a class="button" target="_blank" href={apiUrl(`results/${key}`, { show: "" })}>
                Open {what}
              </a>
            )}
            <a class="button" download={name} href={apiUrl(`results/${key}`)}>
              Download {what}
            </a>
          </span>
        );
      })}
    </>
  );
}

export function ResultsView({
  state,
  takes,
  results,
}: {
  state: StudyState;
  takes: readonly TakeRow[];
  results: ResultList;
}): VNode {
  const { progress, problems, hasReview } = state;
  const { sections, files, date, outOfDate, simulated } = results;
  const { kept } = realIfAny(
    takes.filter(({ inBin }) => !inBin),
    "take",
  );
  if (kept.length === 0 && !date)
    return (
      <div class="stack">
        <ProblemList problems={problems} takes={takes} />
        <NoTakes />
      </div>
    );
  return (
    <div class="stack">
      <section class="card row">
        {progress ? (
          <>
            <button class="big" onClick={() => attempt(act("cancel"))}>
              Cancel
            </button>
            <label class="field grow" aria-live="polite">
              <span>{progress.activity}…</span>
              {progress.share === null ? <progress /> : <progress value={progress.share} />}
            </label>
          </>
        ) : (
          <>
            <button class="big primary" disabled={kept.length === 0} onClick={() => attempt(act("send"))}>
              Run the study
            </button>
            <span class="muted grow">
              {summary(kept)}
              {date && `. Last run on ${dateText(date)}.`}
            </span>
            <Files files={files} />
          </>
        )}
      </section>
      <ProblemList problems={problems} takes={takes} />
      {!hasReview && (
        <p class="notice warn">
          The flow has no review node for this study, so no result can come to this page.
        </p>
      )}
      {outOfDate && !progress && (
        <p class="notice warn" role="status">
          <strong>These results are out of date.</strong> {outOfDate} Run the study again.
        </p>
      )}
      {simulated && (
        <p class="notice warn">
          <strong>SIMULATED data.</strong> These results say nothing about any person.
        </p>
      )}
      {sections.map((html, index) => (
        // The server has escaped every text in it.
        <section
          key={index}
          class={`card result ${outOfDate || progress ? "stale" : ""}`}
          dangerouslySetInnerHTML={{ __html: html }}
        />
      ))}
      {!date && !progress && problems.length === 0 && (
        <p class="empty muted">
          Run the study to measure every take, and to see what the flow makes of them.
        </p>
      )}
    </div>
  );
}
