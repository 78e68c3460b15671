import { listed, PulseError } from "../errors";
import { csvLine } from "../formats/csv-text";
import { sortedNames } from "../learning/examples";
import { cellNumber } from "../learning/feature-columns";
import { columnsOf, nameIn, type Row, type Table } from "../learning/table";
import { finiteOrNull, groupBy, own, unique } from "../objects";
import { stepDifference } from "../signal/compare-steps";
import { isSimulatedMeta, realIfAny } from "../signal/simulated";
import { counted, looseName, wildcardMatcher } from "../text";
import { averageRepeats, mergeParts, type Parted } from "./combine";
import type { Entry } from "./entry";
import { findDetail, type SubjectSheet } from "./subject-sheet";

export interface TableOptions {
  /** The detail, of the sheet or of meta, that is the class. */
  labelFrom: string;
  labelMap: ReadonlyMap<string, string>;
  keepLabels: readonly string[];
  /** Details that become features, and details that are only carried as columns. */
  details: readonly string[];
  columns: readonly string[];
  /** Patterns of the measured features to keep. */
  features: readonly string[];
  combine: "none" | "average" | "merge";
  mergeBy: string;
}

const DEFAULTS: TableOptions = {
  labelFrom: "",
  labelMap: new Map(),
  keepLabels: [],
  details: [],
  columns: [],
  features: [],
  combine: "none",
  mergeBy: "finger",
};

function warnings(entries: readonly Entry[], sheet: SubjectSheet | undefined): string[] {
  const subjectsOf = (group: readonly Entry[]): string[] =>
    unique(group.map(({ meta }) => String(meta.subject ?? "")));
  const shared = [...groupBy(entries, ({ signal }) => signal).values()]
    .map(subjectsOf)
    .filter((subjects) => subjects.length > 1);
  const unknown = sheet ? subjectsOf(entries).filter((subject) => !sheet.detailsOf(subject)) : [];
  const difference = entries.map(({ steps }) => stepDifference(entries[0].steps, steps)).find(Boolean);
  const featureSets = groupBy(entries, ({ features }) => Object.keys(features).sort().join());
  const studies = unique(entries.flatMap(({ study }) => study || []));
  const edited = entries
    .filter(({ meta }) => meta.edited)
    .map(
      ({ meta }) =>
        `${String(meta.subject ?? meta.file ?? meta.takeId ?? "a record")}: ${String(meta.edited)}`,
    );
  return [
    ...(sheet?.notes ?? []),
    ...shared.slice(0, 20).map((subjects) => `the same signal is stored under subjects ${listed(subjects)}`),
    ...(unknown.length ? [`not in the subject sheet: ${listed(unknown, 8)}`] : []),
    ...(difference ? [`the rows were not all processed alike: for one, ${difference}`] : []),
    ...(featureSets.size > 1 && !difference
      ? [
          `the rows do not all have the same channels: their features begin with ${listed(
            [...featureSets.values()].map(([{ features }]) => Object.keys(features)[0]),
            4,
          )}`,
        ]
      : []),
    ...(studies.length > 1 ? [`the rows come from several studies: ${listed(studies)}`] : []),
    ...(edited.length ? [`edited in ${counted(edited.length, "row")}. ${edited.join("; ")}`] : []),
  ];
}

/** A number as it is; a text as one 0-or-1 feature for each value but the last, named like "sex=Female". */
function detailFeatures(rows: readonly Parted[], name: string, wanted: string): void {
  const cells = rows.map(({ about }) => cellNumber(own(about, name)));
  const isText = cells.filter((cell) => cell === undefined).length > cells.filter(Number.isFinite).length;
  const bad = rows[cells.indexOf(undefined)];
  if (bad && !isText)
    throw new PulseError(
      "text in a number",
      `"${name}" holds numbers, but subject "${String(bad.about.subject)}" has ${listed([bad.about[name]])}. Correct it, or leave it empty.`,
    );
  const values = sortedNames(rows.flatMap(({ about }) => nameIn(about, name)?.toLowerCase() ?? []));
  rows.forEach((row, index) => {
    const text = nameIn(row.about, name)?.toLowerCase();
    const added = isText
      ? values
          .slice(0, Math.max(1, values.length - 1))
          .map((value) => [`${wanted}=${value}`, text === undefined ? null : Number(text === value)])
      : [[wanted, finiteOrNull(cells[index])]];
    row.features = { ...row.features, ...Object.fromEntries(added) };
  });
}

function labelled(rows: Parted[], name: string, { labelMap, keepLabels }: TableOptions): Parted[] {
  const renamed = new Map([...labelMap].map(([from, to]) => [looseName(from), to]));
  // Labels that differ only in letter case are one class.
  const spelled = new Map<string, string>();
  for (const { about } of rows) {
    const given = nameIn(about, name);
    const label = given === undefined ? undefined : (renamed.get(looseName(given)) ?? given);
    about.label =
      label === undefined
        ? null
        : (spelled.get(looseName(label)) ?? (spelled.set(looseName(label), label), label));
  }
  const kept = keepLabels.length
    ? rows.filter(({ about }) => keepLabels.map(looseName).includes(looseName(String(about.label))))
    : rows;
  if (kept.length === 0)
    throw new PulseError(
      "no such labels",
      `No row has one of the labels ${listed(keepLabels)}. The labels are ${listed([...spelled.values()]) || "all empty"}.`,
    );
  return kept;
}

/** Only measured features and the details that were asked for are features, so nothing else about a subject can leak into a model. */
export function buildTable(
  stored: readonly Entry[],
  sheet?: SubjectSheet,
  given: Partial<TableOptions> = {},
): Table {
  const options = { ...DEFAULTS, ...given };
  const { kept: entries, notes } = realIfAny(stored, "row");
  if (entries.length === 0)
    throw new PulseError("no rows yet", "The dataset has no rows yet. Send it records with features first.");
  const known = unique([...(sheet?.columns ?? []), ...columnsOf(entries.map(({ meta }) => meta))]);
  const label = options.labelFrom
    ? findDetail(known, options.labelFrom, "Label from")
    : (known.find((name) => looseName(name) === "label") ?? "label");
  const details = options.details.map((name) => findDetail(known, name, "Details as features"));
  const carried = options.columns.map((name) => findDetail(known, name, "Details as columns"));
  if (details.includes(label))
    throw new PulseError("label as feature", `"${label}" is the label, so it cannot be a feature too.`);

  const wanted = options.features.length ? wildcardMatcher(options.features) : (): boolean => true;
  let rows = labelled(
    entries.map(({ id, meta, features }): Parted => {
      const fromSheet = Object.entries(sheet?.detailsOf(meta.subject) ?? {}).filter(
        ([name, cell]) => cell !== null && [label, ...details, ...carried].includes(name),
      );
      return {
        about: { id, subject: null, label: null, ...meta, ...Object.fromEntries(fromSheet) },
        features: Object.fromEntries(Object.entries(features).filter(([name]) => wanted(name))),
      };
    }),
    label,
    options,
  );
  const left = entries.length - rows.length;
  if (options.combine !== "none")
    rows = options.combine === "average" ? averageRepeats(rows) : mergeParts(rows, options.mergeBy);
  details.forEach((name, index) => detailFeatures(rows, name, options.details[index]));

  const features = unique(rows.flatMap((row) => Object.keys(row.features)));
  const hidden = [
    ...(label === "label" ? [] : [label]),
    ...details.filter((name) => !carried.includes(name)),
  ];
  const toRow = ({ about, features: values }: Parted): Row =>
    Object.fromEntries([
      ...Object.entries(about).filter(([name]) => !hidden.includes(name)),
      ...features.map((name) => [name, own(values, name) ?? null]),
    ]);
  return {
    kind: "table",
    rows: rows.map(toRow),
    label: "label",
    group: "subject",
    features,
    steps: entries[0].steps,
    notes: [
      ...notes,
      ...warnings(entries, sheet),
      ...(left ? [`left out for their label: ${counted(left, "row")}`] : []),
    ],
    simulated: entries.some(({ meta }) => isSimulatedMeta(meta)),
  };
}

/** With a byte-order mark, which Excel needs to read UTF-8. */
export function tableCsv({ rows }: Table): string {
  const columns = columnsOf(rows);
  return `\uFEFF${csvLine(columns)}${rows.map((row) => csvLine(columns.map((name) => own(row, name)))).join("")}`;
}
