import type { ServerResponse } from "node:http";
import { type Events, HEARTBEAT_MS } from "../protocol";

type Subject = Exclude<keyof Events, "lanes">;

/** Changes that come together are sent together. */
const GATHER_MS = 60;
/** A browser this far behind is dropped. It then reconnects, and gets the present. */
const MOST_WAITING_BYTES = 8 * 2 ** 20;

/** The open browsers, each on a stream of server-sent events. Without any, nothing is computed and no timer runs. */
export class Viewers {
  private readonly responses = new Set<ServerResponse>();
  private readonly pending = new Set<Subject>();
  private gathering?: NodeJS.Timeout;
  private heartbeat?: NodeJS.Timeout;

  constructor(
    private readonly describe: { [Name in Subject]: () => Events[Name] },
    private readonly onEmpty: () => void,
  ) {}

  get any(): boolean {
    return this.responses.size > 0;
  }

  add(response: ServerResponse): void {
    if (response.destroyed) return;
    response.writeHead(200, {
      "Content-Type": "text/event-stream",
      "Cache-Control": "no-store, no-transform",
      "X-Accel-Buffering": "no",
    });
    this.responses.add(response);
    response.on("close", () => this.remove(response));
    for (const [subject, describe] of Object.entries(this.describe)) write(response, subject, describe());
    this.heartbeat ??= setInterval(() => this.changed("state"), HEARTBEAT_MS).unref();
  }

  /** Every browser gets the subject anew. */
  changed(subject: Subject): void {
    if (!this.any) return;
    this.pending.add(subject);
    this.gathering ??= setTimeout(() => {
      this.gathering = undefined;
      for (const name of this.pending) this.send(name, this.describe[name]());
      this.pending.clear();
    }, GATHER_MS).unref();
  }

  send<Name extends keyof Events>(event: Name, data: Events[Name]): void {
    for (const response of this.responses) {
      if (response.writableLength > MOST_WAITING_BYTES) response.destroy();
      else write(response, event, data);
    }
  }

  closeAll(): void {
    for (const response of this.responses) this.remove(response.end());
  }

  private remove(response: ServerResponse): void {
    if (!this.responses.delete(response) || this.any) return;
    clearInterval(this.heartbeat);
    clearTimeout(this.gathering);
    this.heartbeat = this.gathering = undefined;
    this.onEmpty();
  }
}

function write(response: ServerResponse, event: string, data: unknown): void {
  response.write(`event: ${event}\ndata: ${JSON.stringify(data)}\n\n`);
}
