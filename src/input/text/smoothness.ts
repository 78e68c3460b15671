// A well-sampled signal changes little from one sample to the next, which shows how its numbers belong together.
import { differences, mean, sd } from "../../core/maths/descriptive";

/** The mean size of the step from each value to the next. */
export const meanStep = (values: readonly number[]): number =>
  mean(differences(values).map(Math.abs).filter(Number.isFinite));

/** About 1 for noise, and near 0 for a well-sampled wave. */
export const roughness = (values: readonly number[]): number => meanStep(values) / sd(values);

export const shareOf = <Item>(items: readonly Item[], fits: (item: Item) => boolean): number =>
  items.filter(fits).length / items.length;

/** The mean steps within lists of values, from the end of each to the start of the next, and from start to start. */
export const stepsOf = (lists: readonly number[][]): { within: number; joint: number; across: number } => ({
  within: mean(lists.map(meanStep)),
  joint: mean(lists.slice(1).map((list, at) => Math.abs(list[0] - lists[at].at(-1)!))),
  across: meanStep(lists.map(([first]) => first)),
});
