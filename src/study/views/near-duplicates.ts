import { groupBy } from "../../core/objects";
import { looseName } from "../../core/text";

/** Two spellings that are probably one name. `usual` is on more takes. */
export interface NearDuplicate {
  usual: string;
  rare: string;
}

/** One slip in a shorter word too often makes another word. */
const LEAST_LETTERS = 4;

/** Without letter case, accents, punctuation and leading zeros, and with a letter O before a digit as a zero. */
const skeleton = (name: string): string =>
  looseName(name)
    .normalize("NFD")
    .replace(/(?<=^\p{L}?|\d)o(?=\d)/gu, "0")
    .replace(/(?<!\d\.?)0+(?=\d)/g, "")
    .replace(/(?<=\d)[.-](?=\d)/g, "/")
    .replace(/[\u0300-\u036f.,;:'"#]|-(?!$)/g, "");

/** Whether one letter was added, left out, changed, or swapped with its neighbour. */
function differByOneSlip(a: string, b: string): boolean {
  if (Math.abs(a.length - b.length) > 1) return false;
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  const restsMatch = (skipA: number, skipB: number): boolean => a.slice(at + skipA) === b.slice(at + skipB);
  const isSwap = a[at] === b[at + 1] && a[at + 1] === b[at] && restsMatch(2, 2);
  return restsMatch(1, 1) || restsMatch(1, 0) || restsMatch(0, 1) || isSwap;
}

/** Numbers, signs and lone letters tell names apart on purpose: "stage 1" and "stage 2", "group A" and "group B". */
const deliberatePart = (name: string): string =>
  [
    skeleton(name).replace(/\p{L}/gu, ""),
    ...(name.toLowerCase().match(/(?<=[\s_-])(\p{L}|[ivx]+)$/u) ?? []),
  ].join();

/** The pairs among `names` that look like one name typed in two ways. Give a name once for each take that has it. */
export function nearDuplicates(names: readonly string[]): NearDuplicate[] {
  const commonestFirst = [...groupBy(names, (name) => name)]
    .sort(([, a], [, b]) => b.length - a.length)
    .map(([name]) => name);
  const bySkeleton = new Map<string, string>();
  const byDeliberatePart = new Map<string, [skeleton: string, name: string][]>();
  return commonestFirst.flatMap((name) => {
    const [own, part] = [skeleton(name), deliberatePart(name)];
    const others = byDeliberatePart.get(part) ?? [];
    const hasSlip = ([other]: [string, string]): boolean =>
      differByOneSlip(own, other) &&
      [own, other].some((text) => text.replace(/\P{L}/gu, "").length >= LEAST_LETTERS);
    const usual = bySkeleton.get(own) ?? others.find(hasSlip)?.[1];
    if (usual !== undefined) return { usual, rare: name };
    bySkeleton.set(own, name);
    byDeliberatePart.set(part, [...others, [own, name]]);
    return [];
  });
}
