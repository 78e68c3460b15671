import { PulseError } from "../errors";
import { objectSchema, parseStored, storedReader } from "./schema";
import { FORMAT_VERSION } from "./version";

interface Shape {
  /** The JSON schema of each property. */
  required: Record<string, object>;
  optional?: Record<string, object>;
  /** Turns what an earlier release wrote into today's shape, and gives anything else back as it is. */
  migrate?(value: unknown): unknown;
}

/** One kind of thing that the pack stores. Each says what it is and of which version, and one from a newer release is refused. */
export class StoredFormat<Content extends object, Name extends string = string> {
  /** `what` names the value in errors. */
  readonly check: (value: unknown, what: string) => Content;

  constructor(
    readonly name: Name,
    { required, optional, migrate = (value) => value }: Shape,
  ) {
    const read = storedReader<Content>(
      objectSchema(
        { format: { const: name }, formatVersion: { const: FORMAT_VERSION }, ...required },
        optional,
      ),
    );
    this.check = (value, what) => read(migrate(value), what);
  }

  get mark(): { format: Name; formatVersion: number } {
    return { format: this.name, formatVersion: FORMAT_VERSION };
  }

  parse(text: string, what: string): Content {
    return this.check(parseStored(text, what), what);
  }

  text(content: Content, indent?: number): string {
    return JSON.stringify({ ...this.mark, ...content }, null, indent);
  }
}

/** Such a file is never passed over or written over, as a damaged one may be. */
export const isFromNewerRelease = (error: unknown): boolean =>
  error instanceof PulseError && error.status === "newer format";
