// Measures that were typed with their unit, such as "61.5 kg".
import { isMissing } from "../../input/text/cells";

/** Only what is measured of a person: "5 mg" and "2a" are more likely the names of groups. */
const UNITS: Record<string, RegExp> = {
  kg: /^kgs?$/i,
  lb: /^lbs?$/i,
  cm: /^cms?$/i,
  m: /^m$/,
  in: /^in(ch|ches)?$/i,
  years: /^(y|yrs?|years?)$/i,
  mmHg: /^mm ?hg$/i,
  bpm: /^bpm$/i,
  "kg/m²": /^kg\/m\^?[2²]$/i,
  "°C": /^° ?C$/,
  "°F": /^° ?F$/,
  "%": /^%$/,
};
const MEASURE = /^(-?\d+(?:[.,]\d+)?)\s*(.*)$/;

/** One spelling for each unit, or undefined for one that is not known. */
export const knownUnit = (text = ""): string | undefined =>
  Object.keys(UNITS).find((unit) => UNITS[unit].test(text.trim()));

export const unitInHeading = (heading: string): string | undefined =>
  knownUnit(/[([]([^()[\]]*)[)\]]\s*$/.exec(heading)?.[1]);

/** The unit that a column's cells state, if they and its heading agree on one. Nothing is ever converted. */
export function sharedUnit(heading: string, cells: readonly string[]): string | undefined {
  const stated = cells
    .filter((cell) => !isMissing(cell))
    .map((cell) => MEASURE.exec(cell)?.[2])
    .filter((text) => text !== "");
  const units = new Set(stated.map(knownUnit));
  const [unit] = units;
  return units.size === 1 && (unitInHeading(heading) ?? unit) === unit ? unit : undefined;
}

export const withoutItsUnit = (cell: string): string => MEASURE.exec(cell)?.[1] ?? cell;
