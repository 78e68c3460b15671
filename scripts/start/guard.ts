import type { IncomingMessage, Server, ServerResponse } from "node:http";
import type { Duplex } from "node:stream";
import { hostName, isKnownHost } from "../../src/study/web/hosts";
import { HttpError, sendError } from "../../src/study/web/http";

/**
 * Turns away all that comes under another name, or from another site's page, which the editor's API would serve.
 * It stands before the server's listeners, because WebSockets pass no middleware.
 */
export function guardServer(server: Server, allowed: readonly string[]): void {
  const emit = server.emit.bind(server) as (event: string, ...values: unknown[]) => boolean;
  server.emit = (event: string, ...values: unknown[]): boolean => {
    if (event !== "request" && event !== "upgrade") return emit(event, ...values);
    const [request, reply] = values as [IncomingMessage, unknown];
    const stranger = [request.headers.host, request.headers.origin].find((one) => !isKnownHost(one, allowed));
    if (stranger === undefined) return emit(event, ...values);
    const name = hostName(stranger);
    const refusal = `npm start answers only to this computer's own names, such as 127.0.0.1, and to their pages. If "${name}" is yours, start it with --allow-host ${name}.`;
    if (event === "upgrade") (reply as Duplex).destroy();
    else sendError(reply as ServerResponse, new HttpError(403, refusal));
    return true;
  };
}
