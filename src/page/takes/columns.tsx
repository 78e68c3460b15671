import type { ComponentChildren } from "preact";
import { describeEdits } from "../../core/signal/edits";
import { isSimulatedMeta } from "../../core/signal/simulated";
import { counted } from "../../core/text";
import type { FormField } from "../../study/form-fields";
import type { TakeRow } from "../../study/protocol";
import { clock, dateText, detailText, fieldTitle, reviewLink } from "../format";
import { faultsOf, QualityBadge, SimulatedBadge } from "../quality";

export interface Column {
  key: string;
  title: string;
  /** What it is sorted and filtered by. */
  value(take: TakeRow): string | number;
  cell?(take: TakeRow): ComponentChildren;
  /** A minor column is left out on a phone, and a slight one on a tablet too. */
  weight?: "minor" | "slight";
}

const remarks = (take: TakeRow): string =>
  [
    ...faultsOf(take),
    describeEdits(take.edits),
    take.marks.length > 0 && counted(take.marks.length, "event"),
    take.meta.file && `from ${String(take.meta.file)}`,
  ]
    .filter(Boolean)
    .join(" · ");

function subjectCell(take: TakeRow): ComponentChildren {
  const text = detailText(take.meta, "subject") || <em>{String(take.meta.file ?? "no subject")}</em>;
  return (
    <>
      {take.inBin ? text : <a href={reviewLink(take.id)}>{text}</a>}{" "}
      {isSimulatedMeta(take.meta) && <SimulatedBadge />}
    </>
  );
}

export const columnsFor = (fields: readonly FormField[]): Column[] => [
  ...fields.map((field): Column => ({
    key: `meta ${field.key}`,
    title: fieldTitle(field),
    value: ({ meta }) => detailText(meta, field.key),
    cell: field.key === "subject" ? subjectCell : undefined,
    weight: field.key === "subject" || field.key === "label" ? undefined : "slight",
  })),
  {
    key: "quality",
    title: "Quality",
    value: ({ measured }) => measured?.quality ?? -1,
    cell: (take) => <QualityBadge take={take} />,
  },
  {
    key: "rate",
    title: "Beats/min",
    value: ({ measured }) => measured?.bpm ?? -1,
    cell: ({ measured }) => measured?.bpm?.toFixed(0) ?? "–",
    weight: "minor",
  },
  {
    key: "length",
    title: "Length",
    value: ({ seconds }) => seconds,
    cell: ({ seconds }) => clock(seconds),
    weight: "minor",
  },
  {
    key: "date",
    title: "Date",
    value: ({ date }) => date,
    cell: ({ date }) => dateText(date),
    weight: "slight",
  },
  { key: "remarks", title: "Remarks", value: remarks, weight: "minor" },
];

const naturally = new Intl.Collator(undefined, { numeric: true }).compare;

export function compareBy({ value }: Column, a: TakeRow, b: TakeRow): number {
  const [first, second] = [value(a), value(b)];
  return typeof first === "number" ? first - Number(second) : naturally(first, String(second));
}
