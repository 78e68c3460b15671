import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { own } from "../../core/objects";
import type { FormField } from "../../study/form-fields";
import type { SubjectRow } from "../../study/protocol";
import { act } from "../api";
import { DetailInput, type Draft, metaOf } from "../details";
import { Dialog } from "../dialog";
import { detailText } from "../format";
import { attempt, tell } from "../toast";
import { t } from "../words";

interface SubjectDialogProps {
  row: SubjectRow;
  onClose(): void;
}

/** Only the fields that are typed in are changed. A row without a name is a new subject. */
export function SubjectDialog({
  row,
  fields,
  onClose,
}: SubjectDialogProps & { fields: readonly FormField[] }): VNode {
  const [typed, setTyped] = useState<Draft>({});
  const shown = row.subject ? fields : [{ key: "subject" }, ...fields];
  return (
    <Dialog
      title={row.subject ? t("subjects.changeOne", { subject: row.subject }) : t("subjects.add")}
      confirm={t("change.save")}
      onClose={onClose}
      onConfirm={() => attempt(act("subjects", [{ subject: row.subject, ...metaOf(typed, shown) }]))}
    >
      <div class="fields">
        {shown.map((field) => (
          <DetailInput
            key={field.key}
            field={field}
            takes={[]}
            required={field.key === "subject"}
            value={own(typed, field.key) ?? detailText(row.details, field.key)}
            onInput={(value) => setTyped({ ...typed, [field.key]: value })}
          />
        ))}
      </div>
    </Dialog>
  );
}

export function EraseDialog({ row: { subject }, onClose }: SubjectDialogProps): VNode {
  const [typed, setTyped] = useState("");
  async function erase(): Promise<void> {
    if (await attempt(act("erase", { subject }))) tell(t("subjects.erased"));
  }
  return (
    <Dialog
      title={t("subjects.eraseOne", { subject })}
      confirm={t("subjects.eraseConfirm")}
      canConfirm={typed.trim() === subject}
      onClose={onClose}
      onConfirm={erase}
    >
      <p>{t("subjects.eraseHint")}</p>
      <label class="field">
        <span>{t("subjects.typeName", { subject })}</span>
        <input
          value={typed}
          autocomplete="off"
          autocapitalize="off"
          onInput={({ currentTarget }) => setTyped(currentTarget.value)}
        />
      </label>
    </Dialog>
  );
}
