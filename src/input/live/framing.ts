// Where one line ends and the next begins. Most devices end each with a line break. An MQTT or TCP message is often
// a whole line without one, and some sketches only put a space between their samples.
import { StringDecoder } from "node:string_decoder";
import { LIMITS } from "../../core/limits";
import { median } from "../../core/maths/descriptive";
import { groupBy } from "../../core/objects";

type Mode = "undecided" | "breaks" | "messages" | "separators";

const LINE_BREAK = /[\r\n]/;
const SEPARATORS = /[\s,;|]+/;
const ONLY_NUMBERS = /^[-+\d.e\s,;|]+$/i;
/** By character code, which is faster than a search for each line. */
const [ENDS_A_LINE, ENDS_A_NUMBER] = [LINE_BREAK, SEPARATORS].map((marks) =>
  Uint8Array.from({ length: 128 }, (_, code) => Number(marks.test(String.fromCharCode(code)))),
);
/** This many messages show whether each is a line, and this many numbers are too many for one row. */
const MESSAGES_TO_JUDGE = 24;
const NUMBERS_TO_JUDGE = 128;
/** When there is no time to wait for those. */
const LEAST_NUMBERS = 8;
/** Whole messages come in few forms, apart from their numbers. */
const MOST_FORMS = 8;

function areWholeLines(pieces: readonly string[]): boolean {
  const edges = groupBy(pieces, (piece) => `${/^[\s,;|]/.test(piece)} ${/[\s,;|]$/.test(piece)}`);
  if (pieces.length < 2 || (edges.size > 1 && pieces.every((piece) => !/\p{L}{3}/u.test(piece))))
    return false;
  // Numbers that were cut in two are together no longer than a whole one.
  const lists = pieces.map((piece) => piece.split(SEPARATORS));
  const usualLength = median(lists.flatMap((cells) => cells.slice(1, -1).map(({ length }) => length)));
  const isCut = (cells: string[], at: number): boolean =>
    cells.length > 3 &&
    cells[0] !== "" &&
    lists[at].at(-1) !== "" &&
    cells[0].length + lists[at].at(-1)!.length <= usualLength;
  if (ONLY_NUMBERS.test(pieces.join("")) && lists.slice(1).some(isCut)) return false;
  const forms = [
    ...groupBy(pieces, (piece) => piece.replace(/-?\d+(\.\d+)?/g, "0").replace(/(0[\s,;]{1,2})\1+/g, "$1")),
  ];
  const usual = forms.filter(([form, group]) => form.includes("0") && group.length > 1);
  return forms.length <= MOST_FORMS && usual.flatMap(([, group]) => group).length >= 0.75 * pieces.length;
}

/** Puts text that was cut anywhere back into lines. A line that is too long is given as undefined, once. */
export class Framing {
  private readonly decoder = new StringDecoder("utf8");
  private mode: Mode = "undecided";
  private pieces: string[] = [];
  private held = "";
  private isSkipping = false;

  /** How many characters are held for want of any line break. */
  get waiting(): number {
    return this.mode === "undecided" ? this.held.length : 0;
  }

  split(piece: string | Uint8Array): (string | undefined)[] {
    const text = typeof piece === "string" ? piece : this.decoder.write(piece as Buffer);
    if (this.mode !== "undecided") return this.cut(this.mode === "messages" ? `${text}\n` : text);
    if (this.pieces.length < MESSAGES_TO_JUDGE && text) this.pieces.push(text);
    this.held += text;
    if (LINE_BREAK.test(text) || this.held.length > LIMITS.serialLineBytes)
      return this.decide(this.isRun(NUMBERS_TO_JUDGE) && !LINE_BREAK.test(text) ? "separators" : "breaks");
    const isFull = this.pieces.length === MESSAGES_TO_JUDGE && this.pieces.at(-1) === text;
    if (!isFull && !(this.pieces.length > 2 && this.isRun(NUMBERS_TO_JUDGE))) return [];
    return this.decideNow(NUMBERS_TO_JUDGE);
  }

  /** Gives what is held for want of a line break, as the stream has gone on for long enough without one. */
  hurry(): (string | undefined)[] {
    const lines = this.mode === "undecided" ? this.decideNow(LEAST_NUMBERS) : [];
    if (this.mode !== "undecided" || this.pieces.length < 2) return lines;
    const { held } = this;
    [this.held, this.pieces] = ["", []];
    return [held];
  }

  end(): (string | undefined)[] {
    const lines = this.mode === "undecided" ? this.decideNow(LEAST_NUMBERS) : [];
    return [...lines, ...(this.mode === "undecided" ? this.decide("breaks") : []), ...this.cut("\n")];
  }

  private isRun(leastNumbers: number): boolean {
    return ONLY_NUMBERS.test(this.held) && this.held.split(SEPARATORS, leastNumbers).length === leastNumbers;
  }

  private decideNow(leastNumbers: number): (string | undefined)[] {
    if (this.pieces.join("").length === this.held.length && areWholeLines(this.pieces))
      return this.decide("messages");
    return this.isRun(leastNumbers) ? this.decide("separators") : [];
  }

  private decide(mode: Mode): (string | undefined)[] {
    const text = mode === "messages" ? `${this.pieces.join("\n")}\n` : this.held;
    [this.mode, this.pieces, this.held] = [mode, [], ""];
    return this.cut(text);
  }

  private cut(text: string): (string | undefined)[] {
    const lines: (string | undefined)[] = [];
    const ends = this.mode === "separators" ? ENDS_A_NUMBER : ENDS_A_LINE;
    for (let from = 0, to = 0; from < text.length; from = ++to) {
      while (to < text.length && !ends[text.charCodeAt(to)]) to++;
      if (!this.isSkipping) this.held += text.slice(from, to);
      if (this.held.length > LIMITS.serialLineBytes) {
        this.held = "";
        this.isSkipping = true;
        lines.push(undefined);
      }
      if (to === text.length) break;
      if (this.held) lines.push(this.held);
      this.held = "";
      this.isSkipping = false;
    }
    return lines;
  }
}
