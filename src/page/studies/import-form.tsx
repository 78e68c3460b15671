import type { VNode } from "preact";
import { useRef, useState } from "preact/hooks";
import { messageOf } from "../../core/errors";
import type { Refusal } from "../api";
import { t } from "../words";
import { importFile } from "./import-file";

export interface Importer {
  file?: File;
  /** From 0 to 1, while the file is on its way. */
  share?: number;
  error?: string;
  /** The server's short name for the error. */
  status?: string;
  imported?: string;
  start(file: File, name?: string): void;
}

/** It belongs to the whole page, so that an import goes on while another view is shown. */
export function useImporter(): Importer {
  const [state, setState] = useState<Omit<Importer, "start">>({});
  function start(file: File, name = ""): void {
    if (state.share !== undefined) return;
    importFile(file, name, (share) => setState({ file, share })).then(
      (imported) => setState({ imported }),
      (error: unknown) => setState({ file, error: messageOf(error), status: (error as Refusal).status }),
    );
  }
  return { ...state, start };
}

export function ImportForm({ file, share, error, status, imported, start }: Importer): VNode {
  const name = useRef<HTMLInputElement>(null);

  function choose({ currentTarget: input }: { currentTarget: HTMLInputElement }): void {
    if (input.files?.length) start(input.files[0]);
    input.value = "";
  }

  function importAs(event: Event): void {
    event.preventDefault();
    start(file!, name.current!.value);
  }

  return (
    <section class="card stack">
      <h2>{t("studies.import")}</h2>
      <div class="row">
        <label class="button">
          {t("studies.import.choose")}
          <input type="file" class="unseen" disabled={share !== undefined} onChange={choose} />
        </label>
        <span class="muted grow">{t("studies.import.hint")}</span>
      </div>
      {share !== undefined && <progress value={share} aria-label={t("studies.import")} />}
      {imported !== undefined && (
        <p class="notice" role="status">
          {t("studies.imported", { study: imported })}
        </p>
      )}
      {error && (
        <p class="notice bad" role="alert">
          {file!.name}: {error}
        </p>
      )}
      {(status === "name taken" || status === "bad name") && (
        <form class="row" onSubmit={importAs}>
          <label class="check">
            {t("studies.import.name")}
            <input ref={name} required />
          </label>
          <button class="primary">{t("studies.import.again")}</button>
        </form>
      )}
    </section>
  );
}
