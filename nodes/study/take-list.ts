import { groupBy, unique } from "../../src/core/objects";
import { realIfAny } from "../../src/core/signal/simulated";
import { channelMisfit } from "../../src/study/takes/fit-channels";
import { nearDuplicates } from "../../src/study/takes/near-duplicates";
import { revisionOf } from "../../src/study/takes/take";
import type { Takes } from "../../src/study/takes/takes";
import type { TakeList } from "./protocol";

/** The Takes view's content. `channels` are those that the study is built for. */
export function takeList(takes: Takes, channels: readonly string[]): TakeList {
  const { kept } = realIfAny(takes.active(), "take");
  const duplicates = (["label", "subject"] as const).flatMap((key) =>
    nearDuplicates(kept.flatMap(({ meta }) => (meta[key] === undefined ? [] : String(meta[key])))).map(
      (pair) => ({
        ...pair,
        key,
      }),
    ),
  );
  return {
    takes: takes.all().map((take) => {
      const { notes, signal, origin, ...row } = take;
      return { ...row, revision: revisionOf(take) };
    }),
    duplicates,
    twins: [...groupBy(kept, ({ signal, id }) => signal ?? id).values()]
      .filter((group) => group.length > 1)
      .map((group) => group.map(({ id }) => id)),
    problems: [
      ...takes.problems,
      ...unique(kept.flatMap((take) => channelMisfit(take.channels, channels) ?? [])),
    ],
  };
}
