import type { Ajv, ErrorObject, ValidateFunction } from "ajv";
import { messageOf, PulseError } from "../errors";
import { isObject } from "../objects";
import { FORMAT_VERSION } from "./version";

const OPTIONS = { allowUnionTypes: true, validateSchema: false, meta: false, verbose: true };

let ajv: Ajv | undefined;

/** Makes a function that gives a value's first fault. Loading ajv and compiling take tens of milliseconds, so both wait for first use. */
export function checker(schema: object): (value: unknown) => ErrorObject | undefined {
  let validate: ValidateFunction | undefined;
  return (value) => {
    ajv ??= new (require("ajv").Ajv)(OPTIONS) as Ajv;
    validate ??= ajv.compile(schema);
    return validate(value) ? undefined : validate.errors![0];
  };
}

/** Makes a function that checks a stored value's version and shape. `what` names the value in errors. */
export function storedReader<Stored>(schema: object): (value: unknown, what: string) => Stored {
  const check = checker(schema);
  return (value, what) => {
    const version = isObject(value) ? Number(value.formatVersion) : NaN;
    if (version > FORMAT_VERSION)
      throw new PulseError(
        "newer format",
        `${what} has format version ${version}, and this release reads up to ${FORMAT_VERSION}. Upgrade the pulse nodes.`,
      );
    const fault = check(value);
    if (!fault) return value as Stored;
    const { instancePath, message } = fault;
    throw new PulseError(
      "damaged file",
      `${what} is not valid: ${instancePath || "it"} ${message}. Restore it from a backup, or move it away.`,
    );
  };
}

export const objectSchema = (
  required: Record<string, object>,
  optional: Record<string, object> = {},
): object => ({
  type: "object",
  required: Object.keys(required),
  properties: { ...required, ...optional },
});

export const arrayOf = (items: object): object => ({ type: "array", items });
export const mapOf = (values: object): object => ({ type: "object", additionalProperties: values });
export const NUMBER = { type: "number" };
export const TEXT = { type: "string" };
export const OBJECT = { type: "object" };
export const BOOLEAN = { type: "boolean" };

export function parseStored(text: string, what: string): unknown {
  try {
    return JSON.parse(text.replace(/^\uFEFF/, ""));
  } catch (error) {
    throw new PulseError(
      "damaged file",
      `${what} is not valid JSON (${messageOf(error)}). Restore it from a backup, or move it away.`,
    );
  }
}
