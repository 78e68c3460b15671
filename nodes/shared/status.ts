import type { Node } from "node-red";

export type Level = "ok" | "busy" | "idle" | "warning" | "error";

const FILLS = { ok: "green", busy: "blue", idle: "grey", warning: "yellow", error: "red" } as const;
const LONGEST_TEXT = 19;
const QUIET_MS = 250;

/** A node's status. A new level shows at once; new text, at most four times a second. */
export class Status {
  private shown?: { text: string; level: Level; at: number };
  private timer?: NodeJS.Timeout;
  private waiting?: string;

  constructor(private readonly node: Node) {}

  set(fullText: string, level: Level): void {
    const text = fullText.length > LONGEST_TEXT ? `${fullText.slice(0, LONGEST_TEXT - 1)}…` : fullText;
    const wait =
      this.shown?.level === level && level !== "error" ? this.shown.at + QUIET_MS - performance.now() : 0;
    this.waiting = text;
    if (wait <= 0) this.show(level);
    else this.timer ??= setTimeout(() => this.show(level), wait).unref();
  }

  stop(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }

  private show(level: Level): void {
    this.stop();
    const text = this.waiting!;
    if (text === this.shown?.text && level === this.shown.level) return;
    this.shown = { text, level, at: performance.now() };
    this.node.status({
      fill: FILLS[level],
      shape: level === "ok" || level === "busy" ? "dot" : "ring",
      text,
    });
  }
}
