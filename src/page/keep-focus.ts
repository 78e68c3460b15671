/**
 * When the control that has the focus goes or is disabled, as Record does once it is pressed, a browser drops the focus,
 * and a screen reader loses its place. This gives it to the nearest part of the page that is still there.
 */
export function keepFocus(): void {
  /** The focused control, and then what it lies in. */
  let path: HTMLElement[] = [];
  addEventListener("focusin", (event) => {
    path = event.composedPath().filter((target) => target instanceof HTMLElement);
  });
  addEventListener("pointerdown", () => (path = []));

  const canHoldFocus = (element: HTMLElement): boolean =>
    element.isConnected && !element.matches(":disabled");
  new MutationObserver(() => {
    const [control] = path;
    if (
      !control ||
      canHoldFocus(control) ||
      ![document.body, control].includes(document.activeElement as HTMLElement)
    )
      return;
    const heir =
      path.find((element) => canHoldFocus(element) && element.closest("main")) ??
      document.querySelector("main")!;
    heir.tabIndex = -1;
    heir.addEventListener("blur", () => heir.removeAttribute("tabindex"), { once: true });
    heir.focus({ preventScroll: true });
  }).observe(document.body, { subtree: true, childList: true, attributeFilter: ["disabled"] });
}
