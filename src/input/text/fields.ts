/** One row of text, split up. */
export interface Fields {
  cells: string[];
  /** Where the line itself names its values. */
  names?: string[];
  /** A sample rate that the line states. */
  rate?: number;
}

/** How lines are split. A line may give no row, or several. */
export interface Syntax {
  (line: string): Fields[];
  /** Where nothing but this mark parts the cells. */
  separator?: string;
}

/** What a file's format knows of its rows, so that it need not be guessed. */
export interface Header {
  /** With these, every row holds values. */
  columns?: string[];
  rate?: number;
  decimal?: "." | ",";
  /** The time column, or null where there is none. With either, every other column of numbers is a channel. */
  clock?: number | null;
  /** Columns that are read only when the user picks them. */
  asides?: number[];
}

/** The name of the field that holds a terminal's time stamp. */
export const STAMP_NAME = "time";

/** A line of text, or a row that a file's format has split already. */
export type Line = string | Fields;
