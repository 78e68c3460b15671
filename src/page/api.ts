// Requests to the study's server.
import { t } from "./words";

const BASE = location.pathname.replace(/\/?$/, "/api/");

export const apiUrl = (path: string, query: Record<string, string> | string[][] = {}): string =>
  `${location.origin}${BASE}${path}?${new URLSearchParams(query)}`;

/** `status` is the server's short name for the fault, where it has one. */
class Refusal extends Error {
  constructor(
    message: string,
    readonly status?: string,
  ) {
    super(message);
  }
}

export async function request<Reply>(url: string, options?: RequestInit): Promise<Reply> {
  const response = await fetch(url, options).catch(() => {
    throw new Refusal(t("server.silent"));
  });
  const reply = await response.json().catch(() => undefined);
  if (response.ok && reply) return reply;
  throw new Refusal(reply?.error ?? t("server.refused", { status: response.status }), reply?.status);
}

const post = <Reply>(path: string, body: unknown): Promise<Reply> =>
  request(apiUrl(path), {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(body),
  });

export const act = (action: string, payload?: unknown, topic?: string): Promise<unknown> =>
  post("actions", { action, payload, topic });

export async function download(what: "features" | "beats" | "raw", takeIds: string[]): Promise<void> {
  const { selection } = await post<{ selection: string }>("selections", takeIds);
  Object.assign(document.createElement("a"), {
    href: apiUrl(`downloads/${what}`, { selection }),
    download: "",
  }).click();
}
