import type { VNode } from "preact";
import type { Span } from "../../core/signal/types";
import type { TakeRow, TraceReply } from "../../study/protocol";
import { apiUrl } from "../api";
import { useLatest } from "../use-latest";
import { t } from "../words";
import { NO_POINTS, Overview } from "./strips";
import { Trace } from "./trace";
import type { Viewport } from "./viewport";

const NONE: never[] = [];

/** A long take's raw signal, to move about in while the flow is measuring it. */
export function EarlyTrace({ take, viewport }: { take: TakeRow; viewport: Viewport }): VNode {
  const urlOf = ({ from, to }: Span): string =>
    apiUrl(`takes/${encodeURIComponent(take.id)}/trace`, {
      early: "",
      from: String(from),
      to: String(to),
      points: String(innerWidth),
    });
  const whole = useLatest<TraceReply>(urlOf(viewport.whole));
  const { reply, isCurrent } = useLatest<TraceReply>(urlOf(viewport));
  return (
    <section class="card stack" aria-label={t("review.rawWhileMeasuring")}>
      <p class="muted">{t("review.rawWhileMeasuring")}</p>
      <Overview viewport={viewport} series={whole.reply?.trace ?? NO_POINTS} spans={NONE} />
      <Trace
        viewport={viewport}
        view={reply}
        isCurrent={isCurrent}
        spans={NONE}
        excluded={take.edits.exclude ?? NONE}
        removed={NONE}
        marks={take.marks}
        parts={take.parts}
        isCorrecting={false}
        onSpan={() => {}}
        onClick={() => {}}
      />
    </section>
  );
}
