import type { VNode } from "preact";
import type { TakeRow } from "../../study/protocol";
import { clock, reviewLink, takeTitle } from "../format";
import { faultsOf, QualityBadge } from "../quality";

interface LastTakeProps {
  take: TakeRow;
  canRetake: boolean;
  onRetake(): unknown;
}

/** How the take that was just recorded turned out. */
export function LastTake({ take, canRetake, onRetake }: LastTakeProps): VNode | null {
  if (take.inBin) return null;
  const faults = faultsOf(take);
  const bpm = take.measured?.bpm;
  return (
    <section
      class={`card stack ${faults.length ? "poor" : ""}`}
      aria-label="The last take"
      aria-live="polite"
    >
      <div class="row">
        <h2 class="grow">
          {faults.length
            ? take.cutShort
              ? "Saved, but cut short"
              : "Saved, but this take is poor"
            : "Saved"}
        </h2>
        <QualityBadge take={take} />
      </div>
      <p>
        {takeTitle(take)} · {clock(take.seconds)}
        {typeof bpm === "number" && ` · ${Math.round(bpm)} beats/min`}
      </p>
      {faults.length > 0 && <p>{faults.join(" ")}</p>}
      <div class="row">
        <a class="button" href={reviewLink(take.id)}>
          Review it
        </a>
        {faults.length > 0 && (
          <button disabled={!canRetake} onClick={onRetake}>
            Retake
          </button>
        )}
      </div>
      {faults.length > 0 && (
        <p class="muted">Retake records again with the same details, and moves this take to the bin.</p>
      )}
    </section>
  );
}
