import { own } from "../objects";
import { safeFileName } from "./files";

/** Fills `{subject}` and the like from `values`, and `{time}` from the clock, giving one safe file name. */
export function nameFromTemplate(
  template: string,
  values: Record<string, unknown>,
  now = new Date(),
): string {
  const time = now.toISOString().slice(0, 19).replace(/[-:]/g, "").replace("T", "-");
  const parts = template
    .split(/\{([^{}]*)\}/)
    .map((part, index) =>
      index % 2 === 0
        ? part
        : part === "time"
          ? time
          : [...String(own(values, part) ?? "")].slice(0, 24).join(""),
    );
  return safeFileName(
    parts
      .join("")
      .replace(/_{2,}/g, "_")
      .replace(/^[_-]+|[_-]+$/g, "") || time,
  );
}
