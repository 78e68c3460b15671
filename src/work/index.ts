// The way in for all long work. docs/architecture.md gives the rule for choosing.
export { FormulaProcess } from "./formulas/formula-process";
export { Jobs } from "./jobs";
export type { Measure } from "./measures";
export { isLong, perform } from "./perform";
export { Queues } from "./queues";
export { endSpareThread } from "./thread/spare";
