import { textOf } from "./objects";
import { FOR_FLOWS, FOR_PROGRAMS, type Wording } from "./wording";

/** Bad input or options. The message names the cause and the remedy; `status` is the same in a few words. */
export class PulseError extends Error {
  readonly #worded: (say: Wording) => string;

  constructor(
    readonly status: string,
    message: string | ((say: Wording) => string),
  ) {
    const worded = typeof message === "string" ? () => message : message;
    super(worded(FOR_PROGRAMS));
    this.name = "PulseError";
    this.#worded = worded;
  }

  messageIn(wording: Wording): string {
    return this.#worded(wording);
  }
}

/** An error's message for a person, who works with a flow unless `wording` says otherwise. */
export function messageOf(error: unknown, wording: Wording = FOR_FLOWS): string {
  if (error instanceof PulseError) return error.messageIn(wording);
  return error instanceof Error ? error.message : String(error);
}

export const codeOf = (error: unknown): string | undefined => (error as { code?: string } | null)?.code;

/** Names for a message, quoted and cut short. */
export function listed(names: readonly unknown[], most = 16): string {
  const shown = names.slice(0, most).map((name) => `"${textOf(name).slice(0, 60)}"`);
  return shown.join(", ") + (names.length > most ? ` and ${names.length - most} more` : "");
}
