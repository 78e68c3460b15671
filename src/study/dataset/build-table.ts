import { listed, PulseError } from "../../core/errors";
import type { Features } from "../../core/signal/types";
import { mapInSlices } from "../../core/slices";
import { csvLine } from "../../core/storage/csv-text";
import { sortedNames } from "../learning/examples";
import { cellNumber } from "../learning/feature-columns";
import { checkTableSize, columnsOf, nameIn, type Row, type Table } from "../../core/table";
import { finiteOrNull, groupBy, own, unique } from "../../core/objects";
import { stepDifference } from "../../core/signal/compare-steps";
import { isSimulatedMeta, realIfAny } from "../../core/signal/simulated";
import { mergeSubjects } from "../../core/subjects";
import { counted, looseName, unmatched, wildcardMatcher } from "../../core/text";
import { withDominantChannel } from "./chosen-channel";
import { averageRepeats, mergeParts, type Parted } from "./combine";
import { subjectOf } from "./earlier-rows";
import type { Entry } from "./entry";
import { labelled, type LabelOptions } from "./labels";
import { featureListsOf, featureNamesOf } from "./stored-row";
import { findDetail, type SubjectSheet } from "./subject-sheet";

export interface TableOptions extends LabelOptions {
  /** The detail, of the sheet or of meta, that is the class. */
  labelFrom: string;
  /** The details that name each row's dominant channel. */
  dominantFrom: readonly string[];
  /** Details that become features, and details that are only carried as columns. One that ends in "?" may be absent. */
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
  dominantFrom: [],
  details: [],
  columns: [],
  features: [],
  combine: "none",
  mergeBy: "finger",
};

function remarks(entries: readonly Entry[], sheet: SubjectSheet | undefined): string[] {
  const subjectsOf = (group: readonly Entry[]): string[] =>
    [...groupBy(group, subjectOf).values()].map(([{ meta }]) => String(meta.subject ?? ""));
  const shared = [...groupBy(entries, ({ signal }) => signal).values()]
    .filter((group) => group.length > 1)
    .map(subjectsOf)
    .filter((subjects) => subjects.length > 1);
  const unknown = sheet ? subjectsOf(entries).filter((subject) => !sheet.detailsOf(subject)) : [];
  const difference = unique(entries.map(({ steps }) => steps))
    .map((steps) => stepDifference(entries[0].steps, steps))
    .find(Boolean);
  const featureSets = groupBy(featureListsOf(entries), (names) => names.toSorted().join());
  const studies = unique(entries.flatMap(({ study }) => study || []));
  const remarksIn = (key: string): string[] =>
    entries
      .filter(({ meta }) => meta[key])
      .map(
        ({ meta }) =>
          `${String(meta.subject ?? meta.file ?? meta.takeId ?? "a record")}: ${String(meta[key])}`,
      );
  const [edited, cautions] = [remarksIn("edited"), remarksIn("caution")];
  return [
    ...(sheet?.notes ?? []),
    ...shared.slice(0, 20).map((subjects) => `the same signal is stored under subjects ${listed(subjects)}`),
    ...(unknown.length ? [`not in the subject sheet: ${listed(unknown, 8)}`] : []),
    ...(difference ? [`the rows were not all processed alike: for one, ${difference}`] : []),
    ...(featureSets.size > 1 && !difference
      ? [
          `the rows do not all have the same channels: their features begin with ${listed(
            [...featureSets.values()].map(([names]) => names[0]),
            4,
          )}`,
        ]
      : []),
    ...(studies.length > 1 ? [`the rows come from several studies: ${listed(studies)}`] : []),
    ...(cautions.length ? [`caution about ${counted(cautions.length, "row")}. ${cautions.join("; ")}`] : []),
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
    row.added = { ...row.added, ...Object.fromEntries(added) };
  });
}

/** The spelling of each wanted detail, with the name that its feature gets. */
function findDetails(
  known: readonly string[],
  wanted: readonly string[],
  setting: string,
  notes: string[],
): Map<string, string> {
  const found = new Map<string, string>();
  for (const entry of wanted) {
    const name = entry.replace(/\?$/, "");
    try {
      found.set(findDetail(known, name, setting), name);
    } catch (error) {
      if (name === entry) throw error;
      notes.push(`no row has "${name}", so it is left out`);
    }
  }
  return found;
}

async function combined(
  rows: Parted[],
  { combine, mergeBy }: TableOptions,
  notes: string[],
): Promise<Parted[]> {
  if (combine === "none") return rows;
  if (combine === "merge" && rows.some(({ about }) => nameIn(about, mergeBy) !== undefined))
    return mergeParts(rows, mergeBy);
  if (combine === "merge")
    notes.push(`no row has a "${mergeBy}" to merge by, so each subject's rows were averaged`);
  return averageRepeats(rows);
}

const only = (names: ReadonlySet<string>, features: Features): Features =>
  Object.fromEntries(Object.entries(features).filter(([name]) => names.has(name)));

async function keysIn(objects: readonly object[]): Promise<string[]> {
  const names = new Set<string>();
  await mapInSlices(objects, (object) => Object.keys(object).forEach((name) => names.add(name)));
  return [...names];
}

const namesIn = (rows: readonly Parted[]): Promise<string[]> => keysIn(rows.map(({ features }) => features));

/** Only measured features and the details that were asked for are features, so nothing else about a subject can leak into a model. */
export async function buildTable(
  stored: readonly Entry[],
  sheet?: SubjectSheet,
  given: Partial<TableOptions> = {},
): Promise<Table> {
  const options = { ...DEFAULTS, ...given };
  const { kept: entries, notes } = realIfAny(stored, "row");
  if (entries.length === 0)
    throw new PulseError("no rows yet", "The dataset has no rows yet. Send it records with features first.");
  const known = unique([...(sheet?.columns ?? []), ...columnsOf(entries.map(({ meta }) => meta))]);
  const label = options.labelFrom
    ? findDetail(known, options.labelFrom, "Label from")
    : (known.find((name) => looseName(name) === "label") ?? "label");
  const detailNames = findDetails(known, options.details, "Details as features", notes);
  const details = [...detailNames.keys()];
  const carried = [...findDetails(known, options.columns, "Details as columns", notes).keys()];
  if (details.includes(label))
    throw new PulseError("label as feature", `"${label}" is the label, so it cannot be a feature too.`);

  const isWanted = options.features.length ? wildcardMatcher(options.features) : () => true;
  const storedNames = featureNamesOf(entries);
  // The dominant channel's features are copies of others, which must be at hand until it is chosen.
  const needed = new Set(options.dominantFrom.length ? storedNames : storedNames.filter(isWanted));
  checkTableSize(entries.length, needed.size);
  const { subjects, notes: merged } = mergeSubjects(entries.map(({ meta }) => nameIn(meta, "subject")));
  const described = await mapInSlices(entries.entries(), ([index, { id, meta, features }]): Parted => {
    const fromSheet = Object.entries(sheet?.detailsOf(meta.subject) ?? {}).filter(
      ([name, cell]) => cell !== null && [label, ...details, ...carried].includes(name),
    );
    const about: Row = { id, subject: null, label: null, ...meta, ...Object.fromEntries(fromSheet) };
    if (subjects[index] !== nameIn(about, "subject")) about.subject = subjects[index] ?? null;
    return { about, features: only(needed, features) };
  });
  const { rows: classed, warnings } = labelled(described, label, options);
  const { rows: measured, notes: unchosen } = options.dominantFrom.length
    ? await withDominantChannel(classed, options.dominantFrom)
    : { rows: classed, notes: [] };
  const available = await namesIn(measured);
  const wanted = new Set(available.filter(isWanted));
  warnings.push(
    ...unmatched("the feature pattern", options.features, unique([...storedNames, ...available])),
  );
  const left = entries.length - measured.length;
  const narrowed =
    wanted.size === available.length
      ? measured
      : await mapInSlices(measured, ({ about, features }) => ({ about, features: only(wanted, features) }));
  const rows = await combined(narrowed, options, notes);
  for (const [name, featureName] of detailNames) detailFeatures(rows, name, featureName);

  const features = unique([...(await namesIn(rows)), ...columnsOf(rows.map(({ added = {} }) => added))]);
  const hidden = [
    ...(label === "label" ? [] : [label]),
    ...details.filter((name) => !carried.includes(name)),
  ];
  const toRow = ({ about, features: values, added }: Parted): Row =>
    Object.fromEntries([
      ...Object.entries(about).filter(([name]) => !hidden.includes(name)),
      ...features.map((name) => [name, own(added, name) ?? own(values, name) ?? null]),
    ]);
  return {
    kind: "table",
    rows: await mapInSlices(rows, toRow),
    label: "label",
    group: "subject",
    features,
    steps: entries[0].steps,
    notes: [
      ...warnings,
      ...notes,
      ...merged,
      ...unchosen,
      ...remarks(entries, sheet),
      ...(left ? [`left out for their label: ${counted(left, "row")}`] : []),
    ],
    ...(warnings.length > 0 && { warnings }),
    ...(entries.some(({ meta }) => meta.edited) && { edited: true }),
    simulated: entries.some(({ meta }) => isSimulatedMeta(meta)),
  };
}

/** With a byte-order mark, which Excel needs to read UTF-8. */
export async function tableCsv({ rows }: Table): Promise<string> {
  const columns = await keysIn(rows);
  const lines = await mapInSlices(rows, (row) => csvLine(columns.map((name) => own(row, name))));
  return `\uFEFF${csvLine(columns)}${lines.join("")}`;
}
