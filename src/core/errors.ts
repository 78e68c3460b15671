/** Bad input or settings. The message names the cause and the remedy; `status` fits under a node. */
export class PulseError extends Error {
  constructor(
    readonly status: string,
    message: string,
  ) {
    super(message);
    this.name = "PulseError";
  }
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export const codeOf = (error: unknown): string | undefined => (error as { code?: string } | null)?.code;

/** Names for a message, quoted and cut short. */
export function listed(names: readonly unknown[], most = 16): string {
  const shown = names.slice(0, most).map((name) => `"${String(name).slice(0, 60)}"`);
  return shown.join(", ") + (names.length > most ? ` and ${names.length - most} more` : "");
}
