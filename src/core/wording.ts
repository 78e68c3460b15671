// A remedy is told in the words of whoever can apply it: a program has options and functions, a flow has settings and nodes.

/** The options that errors name, each with its label in a node's dialog. */
const SETTINGS = {
  content: "Content",
  rate: "Sample rate",
  channels: "Channels",
  names: "Names",
  motionChannels: "Motion channels",
  timeColumn: "Time column",
  timeUnit: "Time unit",
  decimal: "Decimal mark",
  sheet: "Sheet",
  linePattern: "Line pattern",
  namePattern: "Name pattern",
  keep: "Keep",
  rename: "Rename",
  sheetKey: "Sheet's subject column",
  labelFrom: "Label from",
  details: "Details as features",
  columns: "Details as columns",
  label: "Class column",
  group: "Subject column",
  column: "Column",
  adjustFor: "Adjust for",
  against: "Compare against",
  raters: "Raters",
};

export type OptionName = keyof typeof SETTINGS;

export interface Wording {
  option(name: OptionName): string;
  /** For advice that differs as a whole. */
  either(advice: { program: string; flow: string }): string;
}

export const FOR_PROGRAMS: Wording = {
  option: (name) => `the option "${name}"`,
  either: ({ program }) => program,
};

export const FOR_FLOWS: Wording = {
  option: (name) => `the ${SETTINGS[name]} setting`,
  either: ({ flow }) => flow,
};
