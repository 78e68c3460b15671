import type { ComponentChildren, VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { t } from "./words";

interface DialogProps {
  title: string;
  /** The text of the button that goes ahead. */
  confirm: string;
  canConfirm?: boolean;
  onConfirm(): unknown;
  onClose(): void;
  children: ComponentChildren;
}

export function Dialog({
  title,
  confirm,
  canConfirm = true,
  onConfirm,
  onClose,
  children,
}: DialogProps): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => dialog.current!.showModal(), []);

  function submit(event: Event): void {
    event.preventDefault();
    dialog.current!.close();
    onConfirm();
  }

  return (
    <dialog ref={dialog} onClose={onClose} aria-label={title}>
      <form onSubmit={submit}>
        <h2>{title}</h2>
        {children}
        <div class="row end">
          <button type="button" onClick={() => dialog.current!.close()}>
            {t("common.cancel")}
          </button>
          <button class="primary" disabled={!canConfirm}>
            {confirm}
          </button>
        </div>
      </form>
    </dialog>
  );
}
