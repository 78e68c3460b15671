import { StringDecoder } from "node:string_decoder";
import { LIMITS } from "../limits";

/** Puts text that was cut anywhere back into lines. A line that is too long is given as undefined, once. */
export class LineSplitter {
  private readonly decoder = new StringDecoder("utf8");
  private rest = "";
  private skipping = false;

  split(piece: string | Uint8Array): (string | undefined)[] {
    const text = typeof piece === "string" ? piece : this.decoder.write(piece as Buffer);
    const parts = text.split(/[\r\n]/);
    const lines: (string | undefined)[] = [];
    for (const [index, part] of parts.entries()) {
      if (!this.skipping) this.rest += part;
      if (this.rest.length > LIMITS.serialLineBytes) {
        [this.rest, this.skipping] = ["", true];
        lines.push(undefined);
      }
      if (index === parts.length - 1) break;
      const line = this.rest.trim();
      if (line) lines.push(line);
      [this.rest, this.skipping] = ["", false];
    }
    return lines;
  }
}
