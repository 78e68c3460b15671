// Simulated and real data never mix.
import { counted } from "../text";
import type { Meta } from "./types";

export const isSimulatedMeta = ({ simulated }: Meta): boolean => simulated === true || simulated === "true";

/** Where any item is real, only the real ones, with a note that says what was left out. */
export function realIfAny<Item extends { meta: Meta }>(
  items: readonly Item[],
  noun: string,
): { kept: Item[]; notes: string[] } {
  const real = items.filter(({ meta }) => !isSimulatedMeta(meta));
  if (real.length === 0 || real.length === items.length) return { kept: [...items], notes: [] };
  const leftOut = counted(items.length - real.length, `simulated ${noun}`);
  return { kept: real, notes: [`left out, because there are real ones: ${leftOut}`] };
}

/** Whether a verdict rests on simulated subjects but is about a real person, so that no page may show it. */
export const isWithheld = ({ meta }: { meta: Meta }, verdict?: { simulated?: boolean }): boolean =>
  verdict?.simulated === true && !isSimulatedMeta(meta);

/** Why a simulated record is left out of a table. */
export const DISPLACED_BY_REAL = "it is simulated, and others are real";
