import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { TakeRow } from "../../study/protocol";
import { changeDetails } from "../change-dialog";
import { Dialog } from "../dialog";
import { detailText } from "../format";
import { isPoorTake } from "../quality";
import { t } from "../words";

const RULINGS = ["byQuality", "letIn", "leftOut"] as const;

/** Whether takes count in the results, whatever their quality, and why. */
export function RulingDialog({ chosen, onClose }: { chosen: readonly TakeRow[]; onClose(): void }): VNode {
  const current = RULINGS.find((key) => chosen[0].meta[key]);
  const [ruling, setRuling] = useState(current ?? (isPoorTake(chosen[0]) ? "letIn" : "leftOut"));
  const [reason, setReason] = useState(current ? detailText(chosen[0].meta, current) : "");
  const meta = { letIn: null, leftOut: null, ...(ruling !== "byQuality" && { [ruling]: reason }) };
  return (
    <Dialog
      title={t("ruling.question", { count: chosen.length })}
      confirm={t("change.save")}
      onClose={onClose}
      onConfirm={() => changeDetails(chosen, meta)}
    >
      <div class="stack" role="radiogroup" aria-label={t("ruling.title")}>
        {RULINGS.map((key) => (
          <label key={key} class="check">
            <input type="radio" name="ruling" checked={ruling === key} onChange={() => setRuling(key)} />{" "}
            {t(`ruling.${key}`)}
          </label>
        ))}
      </div>
      <label class="field">
        <span>{t("ruling.reason")}</span>
        <input
          value={reason}
          maxLength={200}
          pattern=".*\S.*"
          required
          disabled={ruling === "byQuality"}
          onInput={({ currentTarget }) => setReason(currentTarget.value)}
        />
      </label>
    </Dialog>
  );
}
