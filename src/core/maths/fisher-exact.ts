import { range } from "../objects";
import { sum } from "./descriptive";

type Count = readonly [hits: number, of: number];

/** So that rounding does not part two tables that are equally likely. */
const TIE = 1e-7;

/** The two-sided p of Fisher's exact test that two groups have the same share of hits. */
export function fisherExact([hitsA, sizeA]: Count, [hitsB, sizeB]: Count): number {
  const logFactorials = [0];
  for (let n = 1; n <= sizeA + sizeB; n++) logFactorials.push(logFactorials[n - 1] + Math.log(n));
  const logChoose = (n: number, k: number): number =>
    k < 0 || k > n ? -Infinity : logFactorials[n] - logFactorials[k] - logFactorials[n - k];
  const hits = hitsA + hitsB;
  const chances = range(sizeA + 1).map((inA) =>
    Math.exp(logChoose(sizeA, inA) + logChoose(sizeB, hits - inA) - logChoose(sizeA + sizeB, hits)),
  );
  return Math.min(1, sum(chances.filter((chance) => chance <= chances[hitsA] * (1 + TIE))));
}
