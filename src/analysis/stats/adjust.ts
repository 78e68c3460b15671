// What is left of a difference between groups once their details, such as age, are allowed for: a linear model.
import { sum } from "../../core/maths/descriptive";
import { fTail } from "../../core/maths/distributions";
import { range } from "../../core/objects";

const dotOf = (a: readonly number[], b: readonly number[]): number =>
  sum(a.map((value, index) => value * b[index]));

/** `values` without what the orthonormal `basis` explains. */
function residuals(values: readonly number[], basis: readonly number[][]): number[] {
  return basis.reduce(
    (rest: number[], axis) => {
      const along = dotOf(rest, axis);
      return rest.map((value, index) => value - along * axis[index]);
    },
    [...values],
  );
}

/** Gram and Schmidt's method. A column that the others explain adds nothing. */
function extended(basis: readonly number[][], columns: readonly number[][]): number[][] {
  return columns.reduce(
    (axes: number[][], column) => {
      const rest = residuals(column, axes);
      const size = Math.sqrt(dotOf(rest, rest));
      return size > 1e-9 * Math.sqrt(dotOf(column, column))
        ? [...axes, rest.map((value) => value / size)]
        : axes;
    },
    [...basis],
  );
}

/** Each member is a value with its subject's details as numbers. With two groups, the difference is the first less the second. */
export function adjustedTest(groups: readonly { value: number; details: number[] }[][]): {
  adjustedDifference?: number;
  adjustedP: number;
} {
  const members = groups.flatMap((group, index) =>
    group
      .filter(({ value, details }) => Number.isFinite(value + sum(details)))
      .map((member) => ({ ...member, index })),
  );
  const y = members.map(({ value }) => value);
  const details = range(members[0]?.details.length ?? 0).map((column) =>
    members.map((member) => member.details[column]),
  );
  const memberships = range(groups.length - 1).map((group) =>
    members.map(({ index }) => Number(index === group)),
  );
  const without = extended([], [y.map(() => 1), ...details]);
  const whole = extended(without, memberships);
  const [before, after] = [without, whole]
    .map((basis) => residuals(y, basis))
    .map((rest) => dotOf(rest, rest));
  const [top, bottom] = [whole.length - without.length, y.length - whole.length];
  const adjustedP =
    after > 1e-24 * dotOf(y, y)
      ? fTail(Math.max(0, before - after) / top / (after / bottom), top, bottom)
      : NaN;
  if (groups.length > 2) return { adjustedP };
  const own = residuals(memberships[0], without);
  return { adjustedDifference: top ? dotOf(own, y) / dotOf(own, own) : NaN, adjustedP };
}
