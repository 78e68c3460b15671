import type { IncomingMessage, ServerResponse } from "node:http";
import { messageOf, PulseError } from "../../core/errors";

/** A request that is refused with its own HTTP status. */
export class HttpError extends Error {
  constructor(
    readonly code: number,
    message: string,
  ) {
    super(message);
  }
}

const MOST_JSON_BYTES = 2 ** 20;

/**
 * Whether a browser sent this from a page of the same origin. Other programs send neither header, and are not
 * misled by a foreign page as a browser can be.
 */
export function isSameOrigin({ headers }: IncomingMessage): boolean {
  const site = headers["sec-fetch-site"];
  if (site) return site === "same-origin" || site === "none";
  if (!headers.origin) return true;
  const { host } = URL.canParse(headers.origin) ? new URL(headers.origin) : { host: undefined };
  return host !== undefined && [headers.host, headers["x-forwarded-host"]].includes(host);
}

export async function readJson(request: IncomingMessage & { body?: unknown }): Promise<unknown> {
  // The editor's own parser has read it already, where the two share a root.
  if (request.readableEnded) return request.body;
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request) if ((size += chunk.length) <= MOST_JSON_BYTES) chunks.push(chunk);
  if (size > MOST_JSON_BYTES) throw new HttpError(413, "The request is over 1 MB.");
  try {
    return JSON.parse(Buffer.concat(chunks).toString());
  } catch {
    throw new HttpError(400, "The request is not JSON.");
  }
}

export function sendJson(response: ServerResponse, value: unknown, code = 200): void {
  response.writeHead(code, { "Content-Type": "application/json; charset=utf-8" });
  response.end(JSON.stringify(value));
}

export function sendError(response: ServerResponse, error: unknown): void {
  // Half a download must not pass for a whole one.
  if (response.headersSent) {
    response.destroy();
    return;
  }
  const code = error instanceof HttpError ? error.code : error instanceof PulseError ? 400 : 500;
  response.removeHeader("Content-Disposition");
  sendJson(
    response,
    { error: messageOf(error), status: error instanceof PulseError ? error.status : undefined },
    code,
  );
}

/** Makes the response a file to save. Its name may hold any text. */
export function asDownload(response: ServerResponse, name: string, type: string): void {
  const plain = name.replace(/[^\w.-]+/g, "_");
  const encoded = [...Buffer.from(name)].map((byte) => `%${byte.toString(16).padStart(2, "0")}`).join("");
  response.setHeader("Content-Type", type);
  response.setHeader("Content-Disposition", `attachment; filename="${plain}"; filename*=UTF-8''${encoded}`);
}
