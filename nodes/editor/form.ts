import { typedFormulas } from "./formula-list";

export const input = (name: string): JQuery =>
  $(name === "formulas" ? "#pulse-formulas" : `#node-input-${name}`);

export function formValue(name: string): unknown {
  if (name === "formulas") return typedFormulas();
  return input(name).is(":checkbox") ? input(name).prop("checked") : input(name).val();
}
