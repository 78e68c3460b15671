import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { realIfAny } from "../../core/signal/simulated";
import { counted } from "../../core/text";
import type { StudyState, TakeList, TakeRow } from "../../study/protocol";
import { act, download } from "../api";
import { ChangeDialog } from "../change-dialog";
import { allFields } from "../details";
import { Dialog } from "../dialog";
import { ProblemList } from "../problems";
import { faultsOf } from "../quality";
import { attempt, tell } from "../toast";
import { columnsFor } from "./columns";
import { TakesTable } from "./takes-table";
import { UploadPanel, type Uploads } from "./uploads";
import { Warnings } from "./warnings";

type Group = "all" | "poor" | "simulated" | "bin";

const DOWNLOADS = [
  ["features", "Features"],
  ["beats", "Beats"],
  ["raw", "Raw takes"],
] as const;

const idsOf = (takes: readonly TakeRow[]): string[] => takes.map(({ id }) => id);

async function move(action: "remove" | "restore", takes: readonly TakeRow[]): Promise<void> {
  const payload = { takeId: idsOf(takes) };
  const [text, opposite] = action === "remove" ? ["moved to the bin", "restore"] : ["restored", "remove"];
  if (await attempt(act(action, payload)))
    tell(`${counted(takes.length, "take")} ${text}.`, () => act(opposite, payload));
}

export const NoTakes = (): VNode => (
  <section class="card empty">
    <h2>The study has no takes yet</h2>
    <p>
      <a href="#record">Record one</a>, or <a href="#takes">add files</a> that you already have.
    </p>
    <p>
      <button onClick={() => attempt(act("simulate"))}>Add simulated subjects</button>
    </p>
    <p class="muted">They let you try everything, and are left out as soon as there is a real take.</p>
  </section>
);

interface TakesViewProps {
  state: StudyState;
  list: TakeList;
  uploads: Uploads;
  /** The ids of the takes behind a cell of a result. */
  only?: string[];
}

export function TakesView({ state, list, uploads, only }: TakesViewProps): VNode {
  const [chosenGroup, setGroup] = useState<Group>("all");
  const [filter, setFilter] = useState("");
  const [selected, setSelected] = useState(new Set<string>());
  const [changing, setChanging] = useState<TakeRow[]>();
  const [isRemoving, setIsRemoving] = useState(false);

  const fields = allFields(state.fields);
  const columns = columnsFor(fields);
  const active = list.takes.filter(({ inBin }) => !inBin);
  const { kept } = realIfAny(active, "take");
  const groups: Record<Group, [title: string, takes: TakeRow[]]> = {
    all: ["All", kept],
    poor: ["Poor", kept.filter((take) => faultsOf(take).length)],
    simulated: [
      "Simulated",
      kept.length < active.length ? active.filter((take) => !kept.includes(take)) : [],
    ],
    bin: ["Bin", list.takes.filter(({ inBin }) => inBin)],
  };
  const group = groups[chosenGroup][1].length ? chosenGroup : "all";
  const words = filter.toLowerCase().split(/\s+/).filter(Boolean);
  const textOf = (take: TakeRow): string =>
    columns
      .map(({ key, value }) => (key.startsWith("meta") || key === "remarks" ? value(take) : ""))
      .join(" ")
      .toLowerCase();
  const shown = groups[group][1].filter(
    (take) => (only?.includes(take.id) ?? true) && words.every((word) => textOf(take).includes(word)),
  );
  // Only what can be seen is acted on.
  const chosen = shown.filter(({ id }) => selected.has(id));
  const downloaded = chosen.length ? chosen : shown;

  async function moveChosen(action: "remove" | "restore"): Promise<void> {
    await move(action, chosen);
    setSelected(new Set());
  }

  return (
    <div class="stack">
      <UploadPanel uploads={uploads} limitMb={state.uploadLimitMb} />
      <ProblemList problems={state.problems.filter(({ isOfRun }) => !isOfRun)} takes={list.takes} />
      <Warnings list={list} active={kept} />
      {only && (
        <p class="notice">
          Only the takes from one cell of the confusion matrix are shown. <a href="#takes">Show all</a>, or go{" "}
          <a href="#results">back to the results</a>.
        </p>
      )}
      {groups.simulated[1].length > 0 && (
        <p class="notice">
          The study has real takes, so its tables and results leave out{" "}
          {counted(groups.simulated[1].length, "simulated take")}.
        </p>
      )}
      {list.takes.length === 0 ? (
        <NoTakes />
      ) : (
        <>
          <div class="row">
            <div class="segments" role="group" aria-label="Which takes">
              {Object.entries(groups).map(
                ([key, [title, takes]]) =>
                  (key !== "simulated" || takes.length > 0) && (
                    <button
                      key={key}
                      aria-pressed={key === group}
                      disabled={key !== "all" && !takes.length}
                      onClick={() => setGroup(key as Group)}
                    >
                      {title} {takes.length}
                    </button>
                  ),
              )}
            </div>
            <input
              type="search"
              aria-label="Filter"
              placeholder="Filter"
              value={filter}
              onInput={({ currentTarget }) => setFilter(currentTarget.value)}
            />
            <div class="row grow" role="group" aria-label="Selected takes">
              <button disabled={!chosen.length} onClick={() => setChanging(chosen)}>
                Change selected
              </button>
              {group === "bin" ? (
                <button disabled={!chosen.length} onClick={() => moveChosen("restore")}>
                  Restore
                </button>
              ) : (
                <button disabled={!chosen.length} onClick={() => setIsRemoving(true)}>
                  Remove
                </button>
              )}
            </div>
            <div class="row" role="group" aria-label="Download">
              <span class="muted">
                Download {chosen.length ? `${chosen.length} selected` : counted(shown.length, "take")}:
              </span>
              {DOWNLOADS.map(([what, title]) => (
                <button
                  key={what}
                  disabled={!downloaded.length || (group === "bin" && what !== "raw")}
                  onClick={() => attempt(download(what, idsOf(downloaded)))}
                >
                  {title}
                </button>
              ))}
            </div>
          </div>
          <TakesTable
            takes={shown}
            columns={columns}
            selected={selected}
            onSelect={setSelected}
            onChange={(take) => setChanging([take])}
          />
        </>
      )}
      {changing && (
        <ChangeDialog chosen={changing} takes={kept} fields={fields} onClose={() => setChanging(undefined)} />
      )}
      {isRemoving && (
        <Dialog
          title={`Remove ${counted(chosen.length, "take")}?`}
          confirm="Move to the bin"
          onConfirm={() => moveChosen("remove")}
          onClose={() => setIsRemoving(false)}
        >
          <p>A take in the bin is left out of the results. It can be restored at any time.</p>
        </Dialog>
      )}
    </div>
  );
}
