import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { messageOf } from "../core/errors";
import { t } from "./words";

interface Toast {
  text: string;
  isError?: boolean;
  undo?(): Promise<unknown>;
}

const SHOWN_MS = 8000;
const ERROR_SHOWN_MS = 20_000;

let show: (toast?: Toast) => void = () => {};

export const tell = (text: string, undo?: Toast["undo"]): void => show({ text, undo });

/** Shows why some work failed, and gives whether it succeeded. */
export const attempt = (work: Promise<unknown>): Promise<boolean> =>
  work.then(
    () => true,
    (error: unknown) => {
      show({ text: messageOf(error), isError: true });
      return false;
    },
  );

export function Toasts(): VNode {
  const [toast, setToast] = useState<Toast>();
  show = setToast;
  useEffect(() => {
    const timer = toast && setTimeout(() => setToast(undefined), toast.isError ? ERROR_SHOWN_MS : SHOWN_MS);
    return () => clearTimeout(timer);
  }, [toast]);

  function undo(): void {
    setToast(undefined);
    void attempt(toast!.undo!());
  }

  return (
    <div class="toasts" role="status">
      {toast && (
        <div class={toast.isError ? "toast bad" : "toast"}>
          <span>{toast.text}</span>
          {toast.undo && <button onClick={undo}>{t("common.undo")}</button>}
          <button aria-label={t("common.close")} onClick={() => setToast(undefined)}>
            ×
          </button>
        </div>
      )}
    </div>
  );
}
