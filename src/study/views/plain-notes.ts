// A record's notes are written for flows, with code names. These are the same notes for a person.
import { NOT_MEASURED_LIST } from "../../core/feature";
import { groupBy, own } from "../../core/objects";
import type { Signal } from "../../core/signal/types";
import { asSentence } from "../../core/text";
import { featureInfo } from "../../features/catalogue";
import { NO_HEIGHT } from "../../features/contour-features";
import { TOO_SHORT_FOR_BANDS } from "../../features/variability-features";
import { isWrongRateText } from "../../input/live/pace";
import type { FeatureRow, PlainNote } from "../protocol";

/** A note gives its remedy after a semicolon, as an order. Notes are stored as text, so that is how one is told. */
const REMEDY =
  /; (?:[^;]*, )?(?:add|calibrate|check|exclude|give|have|integrate|lower|pick|raise|rename|send|set|use|wire) /;
const DOUBT = /\b(?:is|are) noisy\b/;

/** Such as h3 or ri_pct. A name of letters alone, such as quality, is a plain word already. */
const CODE_NAME = /\b[a-z]+[\d_][a-z\d_]*\b/g;

const needsAction = (text: string): boolean => REMEDY.test(text) || DOUBT.test(text) || isWrongRateText(text);

function inPlainWords(text: string, { features }: Signal, channel: string): string {
  if (text === NO_HEIGHT) return "the subject's height is not known; add it to their details";
  // A long take can lack them too, when its good beats are scattered.
  if (TOO_SHORT_FOR_BANDS.includes(text)) return `${text} in a stretch with few holes`;
  return text.replace(CODE_NAME, (name) => {
    const full = [`${channel}_${name}`, name].find((candidate) => Object.hasOwn(features, candidate));
    const info = full && featureInfo(full);
    return info ? `“${info.title}”` : name;
  });
}

/** Why a feature has no value, as a sentence. */
export function plainReason(record: Signal, channel: string, name: string): string | undefined {
  const reason = record.features[name] === null ? own(record.reasons, name) : undefined;
  return reason && asSentence(inPlainWords(reason, record, channel));
}

/** The notes about `channel` and about the whole record, with those first that need action. `rows` are its features. */
export function plainNotes(record: Signal, channel: string, rows: readonly FeatureRow[]): PlainNote[] {
  const reasons = new Set(Object.values(record.reasons ?? {}));
  const remarks = record.notes.flatMap((note): PlainNote[] => {
    const about = Object.keys(record.channels).find((name) => note.startsWith(`${name}: `));
    // The rows tell these in full, where the note names only the first few features.
    const unlisted = note.replace(NOT_MEASURED_LIST, "");
    if (unlisted !== note && [...reasons].some((reason) => unlisted.endsWith(`: ${reason}`))) return [];
    const text = inPlainWords(
      note.slice(about === undefined ? 0 : about.length + 2),
      record,
      about ?? channel,
    );
    const isAboutOther = about !== undefined && about !== channel;
    return [
      {
        text: asSentence(text),
        ...(isAboutOther && { channel: about }),
        needsAction: needsAction(text),
        unmeasured: [],
      },
    ];
  });
  const dashes = groupBy(
    rows.filter(({ reason }) => reason),
    ({ reason }) => reason!,
  );
  const missing = [...dashes].map(([text, group]) => ({
    text,
    needsAction: needsAction(text),
    unmeasured: group.map(({ title }) => title),
  }));
  return [...remarks, ...missing].toSorted((a, b) => Number(b.needsAction) - Number(a.needsAction));
}
