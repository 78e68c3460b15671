import type { VNode } from "preact";
import type { TakeDetail } from "../../study/protocol";
import { t } from "../words";

/** The plots are the same drawings as in reports, which the server has made and escaped. */
export const Variability = ({ plots }: { plots: TakeDetail["variability"] }): VNode => (
  <section class="card" aria-label={t("review.variability")}>
    <h2>{t("review.variability")}</h2>
    <div class="variability">
      {plots.map((plot, index) =>
        "svg" in plot ? (
          <figure key={index} dangerouslySetInnerHTML={{ __html: plot.svg }} />
        ) : (
          <p key={index} class="muted">
            {t(index ? "review.noSpectrum" : "review.noPoincare", { reason: plot.lacks })}
          </p>
        ),
      )}
    </div>
  </section>
);
