import { own } from "../../src/core/objects";
import { OUTSIDE } from "../../src/core/registry";
import type { NodeSpec } from "../shared/fields";
import { formValue, input } from "./form";
import { type EditorNode, post } from "./red";

let asked: Promise<unknown> | undefined;

/** Asks the runtime what other packages have added, once. */
export function learnExtensions(): Promise<unknown> {
  asked ??= post<typeof OUTSIDE>("extensions", {}).then(
    (found) => Object.assign(OUTSIDE, found),
    () => (asked = undefined),
  );
  return asked;
}

/** Adds their choices to the dialog's menus, and shows the chosen one's parameters with their defaults. */
export function offerExtensions({ fields }: NodeSpec, node: EditorNode): void {
  for (const [name, { openTo: kind, choices }] of Object.entries(fields)) {
    if (!kind) continue;
    const offer = (value: string, text: string): void => {
      const known = input(name)
        .children()
        .filter((_, option) => $(option).val() === value);
      (known.length ? known : $("<option>").val(value).appendTo(input(name))).text(text);
    };
    const showDefaults = (): void => {
      const defaults = Object.entries(own(OUTSIDE[kind], String(formValue(name)))?.parameters ?? {});
      input("parameters").attr(
        "placeholder",
        defaults.map(([key, value]) => `${key}=${String(value)}`).join(", "),
      );
    };
    // The stored choice must survive the dialog, even when its package is missing.
    const stored = String(node[name] ?? choices![0]);
    if (!choices!.includes(stored)) offer(stored, stored);
    input(name).val(stored).on("change", showDefaults);
    void learnExtensions().then(() => {
      for (const added of Object.values(OUTSIDE[kind])) offer(added.name, `${added.name} (${added.package})`);
      input(name).trigger("change");
    });
  }
}
