import { groupBy, unique } from "../../core/objects";
import { pulsesAmong } from "../../core/signal/roles";
import { realIfAny } from "../../core/signal/simulated";
import { revisionOf } from "../../store/takes/take";
import type { Takes } from "../../store/takes/takes";
import { channelMisfit } from "../fit-channels";
import type { TakeList } from "../protocol";
import { nearDuplicates } from "./near-duplicates";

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
      ...unique(kept.flatMap((take) => channelMisfit(pulsesAmong(take), channels) ?? [])),
    ],
  };
}
