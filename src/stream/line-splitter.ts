import { StringDecoder } from "node:string_decoder";
import { LIMITS } from "../limits";

const [CR, LF] = [13, 10];

/** Puts text that was cut anywhere back into lines. A line that is too long is given as undefined, once. */
export class LineSplitter {
  private readonly decoder = new StringDecoder("utf8");
  private rest = "";
  private skipping = false;

  split(piece: string | Uint8Array): (string | undefined)[] {
    const text = typeof piece === "string" ? piece : this.decoder.write(piece as Buffer);
    const lines: (string | undefined)[] = [];
    for (let from = 0, to = 0; from < text.length; from = ++to) {
      while (to < text.length && text.charCodeAt(to) !== LF && text.charCodeAt(to) !== CR) to++;
      if (!this.skipping) this.rest += text.slice(from, to);
      if (this.rest.length > LIMITS.serialLineBytes) {
        this.rest = "";
        this.skipping = true;
        lines.push(undefined);
      }
      if (to === text.length) break;
      const line = this.rest.trim();
      if (line) lines.push(line);
      this.rest = "";
      this.skipping = false;
    }
    return lines;
  }
}
