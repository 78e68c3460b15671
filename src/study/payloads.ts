// The fields that actions take. A schema's `description` ends the sentence "payload.FIELD must be …".
import { PulseError } from "../core/errors";
import { arrayOf, checker, NUMBER, OBJECT, objectSchema, TEXT } from "../core/format/schema";
import { isData, isObject } from "../core/objects";
import { MOST_PARTS, type Part } from "../core/signal/parts";
import type { EventMark, Meta } from "../core/signal/types";
import { PARTS_SCHEMA } from "../store/takes/take";

/** A schema, with the type of the values that it lets through. */
export interface Field<Value> {
  schema: object;
  type?: Value;
}

export type Fields = Record<string, Field<unknown>>;
export type PartsOf<Of extends Fields> = { [Name in keyof Of]?: Of[Name]["type"] };

export const field = <Value>(schema: object, description: string): Field<Value> => ({
  schema: { ...schema, description },
});

type Id = string | number;
const ID = { type: ["string", "number"] };

export const WORDS = field<string | number | boolean | null>(
  { type: ["string", "number", "boolean", "null"] },
  "a text or a number",
);
export const TAKE_IDS = field<Id | Id[]>(
  { type: [...ID.type, "array"], items: ID },
  "a take's id, or a list of them",
);
export const META = field<Meta>(OBJECT, 'an object, such as { "subject": "s07", "label": "rest" }');
export const NAMES = { subject: WORDS, label: WORDS };
/** Meta that a person gives. */
export const DETAILS: Field<Meta> = {
  schema: { ...META.schema, properties: { subject: WORDS.schema, label: WORDS.schema } },
};
export const EDITS = field<object | null>(
  { type: ["object", "null"] },
  'an object, such as { "exclude": [{ "from": 420, "to": 480 }] }',
);
export const MARKS = field<EventMark[]>(
  arrayOf(objectSchema({ time: NUMBER, text: TEXT })),
  "a list of { time, text }",
);
export const PARTS = field<Part[]>(PARTS_SCHEMA, `a list of up to ${MOST_PARTS} of { from, to, label }`);
export const SUBJECT_ROWS = field<Meta[]>(
  arrayOf({ ...objectSchema({ subject: { ...ID, pattern: "\\S" } }), additionalProperties: WORDS.schema }),
  'a list of subjects, such as [{ "subject": "s07", "age": 41 }]',
);
export const STEPS = field<object[]>(arrayOf(OBJECT), "a list of objects");
export const RATE = field<number>(NUMBER, "a number of samples a second");
export const SECONDS = field<number | string | null>(
  { type: ["number", "string", "null"] },
  "a number of seconds",
);

/**
 * Makes a function that gives a payload's checked fields. Each is optional, and other fields are left out. A payload
 * that is no object has none, because an inject node sends the time; but a text stands for the field `bare`.
 */
export function partsReader<Of extends Fields>(
  fields: Of,
  bare?: keyof Of,
): (payload: unknown) => PartsOf<Of> {
  const checks = Object.entries(fields).map(([name, { schema }]) => ({ name, check: checker(schema) }));
  return (payload) => {
    const given = isObject(payload)
      ? payload
      : bare && typeof payload === "string"
        ? { [bare]: payload }
        : {};
    const parts: Record<string, unknown> = {};
    for (const { name, check } of checks) {
      const value = given[name];
      if (value === undefined) continue;
      const fault = check(value);
      if (fault) {
        const { instancePath, parentSchema, message } = fault;
        const demand = parentSchema?.description ? `must be ${parentSchema.description}` : message;
        throw new PulseError(`bad ${name}`, `payload.${name}${instancePath.replaceAll("/", ".")} ${demand}.`);
      }
      if (!isData(value))
        throw new PulseError(`bad ${name}`, `payload.${name} must be plain data, which JSON can hold.`);
      parts[name] = value;
    }
    return parts as PartsOf<Of>;
  };
}
