// Which stored rows go into a table. A person's ruling, in `meta.leftOut` or `meta.letIn` with its reason, overrules the quality.
import { isPoor, withoutPoorChannels } from "../../beats/poor";
import { listed } from "../../core/errors";
import { unique } from "../../core/objects";
import type { LeftOut } from "../../core/table";
import { counted } from "../../core/text";
import type { Entry } from "./entry";
import { leftOutRow } from "./left-out";

export const LET_IN_NOTE = "let in by a person, whatever its quality";
const POOR = "the signal is poor";

/** What to do when the records that were left out leave no table. */
export const remedyFor = (leftOut: readonly LeftOut[]): string[] =>
  leftOut.some(({ reason }) => reason.startsWith(POOR))
    ? [
        "Check the sample rate, and record again with the subject still. To use poor takes all the same, choose Let in or leave out in the Takes view, or lower the dataset's Least quality. For a rate in motion, add a track node.",
      ]
    : [];

const reasonIn = (ruling: unknown): string => (ruling === true ? "no reason was given" : String(ruling));
const nameOf = ({ meta }: Entry): string => String(meta.subject ?? meta.file ?? meta.takeId ?? "a record");

export function admitted(
  entries: readonly Entry[],
  leastQuality: number,
): { kept: Entry[]; leftOut: LeftOut[]; notes: string[] } {
  const [kept, leftOut, partlyPoor]: [Entry[], LeftOut[], Entry[]] = [[], [], []];
  for (const entry of entries) {
    const { meta } = entry;
    const features = leastQuality > 0 && !meta.letIn ? entry.features : {};
    if (meta.leftOut) leftOut.push(leftOutRow(meta, `a person ruled so: ${reasonIn(meta.leftOut)}`));
    else if (isPoor(features, leastQuality))
      leftOut.push(leftOutRow(meta, `${POOR} (quality below ${leastQuality})`));
    else {
      kept.push(entry);
      if (withoutPoorChannels(features, leastQuality) !== features) partlyPoor.push(entry);
    }
  }
  const notes = [
    ...kept
      .filter(({ meta }) => meta.letIn)
      .map((entry) => `${LET_IN_NOTE}: ${listed([nameOf(entry)])}, because ${reasonIn(entry.meta.letIn)}`),
    ...(partlyPoor.length
      ? [
          `left out: the features of a poor channel (quality below ${leastQuality}) in ${counted(partlyPoor.length, "row")}, of ${listed(unique(partlyPoor.map(nameOf)), 8)}`,
        ]
      : []),
  ];
  return { kept, leftOut, notes };
}
