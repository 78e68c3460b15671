import { splitList } from "../core/text";

/** A detail that the page asks for with each take. One with a unit is a number. */
export interface FormField {
  key: string;
  unit?: string;
  choices?: string[];
}

/** "age (years), sex=female/male, finger" */
export function parseFormFields(text: string): FormField[] {
  return splitList(text).map((entry) => {
    const [, key, unit, choices] = /^([^=(]+?)\s*(?:\(([^()]+)\))?\s*(?:=(.+))?$/.exec(entry) ?? [];
    if (!key) throw new Error(`needs fields such as age (years) or sex=female/male, not "${entry}"`);
    return { key, unit, choices: choices?.split("/").map((choice) => choice.trim()) };
  });
}
