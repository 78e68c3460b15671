// The fields that describe a take, for recording one and for changing some.
import type { VNode } from "preact";
import { useId } from "preact/hooks";
import type { Meta } from "../core/signal/types";
import type { FormField } from "../study/form-fields";
import type { TakeRow } from "../study/protocol";
import { detailText, fieldTitle } from "./format";
import { t } from "./words";

/** What is typed in each field, by key. */
export type Draft = Record<string, string>;

const MOST_OFFERED = 50;
const NUMBER = "\\s*-?\\d+([.,]\\d+)?\\s*";

/** Subject and label, and then the study's further fields. */
export function allFields(further: readonly FormField[]): FormField[] {
  const keys = new Set(["subject", "label", ...further.map(({ key }) => key)]);
  return [...keys].map((key) => further.find((field) => field.key === key) ?? { key });
}

export const draftOf = (meta: Meta, fields: readonly FormField[]): Draft =>
  Object.fromEntries(fields.map(({ key }) => [key, detailText(meta, key)]));

/** A field with a unit holds a number. Any other stays text, so that subject 007 keeps its zeros. */
export function metaOf(draft: Draft, fields: readonly FormField[]): Meta {
  const entries = fields
    .filter(({ key }) => Object.hasOwn(draft, key))
    .map(({ key, unit }) => {
      const text = draft[key].trim();
      return [key, unit && new RegExp(`^${NUMBER}$`).test(text) ? Number(text.replace(",", ".")) : text];
    });
  return Object.fromEntries(entries);
}

interface DetailInputProps {
  field: FormField;
  value: string;
  /** The takes whose values are offered. */
  takes: readonly TakeRow[];
  onInput(value: string): void;
  required?: boolean;
  disabled?: boolean;
  placeholder?: string;
}

export function DetailInput({ field, value, takes, onInput, ...attributes }: DetailInputProps): VNode {
  const list = useId();
  const earlier = takes
    .map(({ meta }) => detailText(meta, field.key))
    .filter(Boolean)
    .reverse();
  const offered = [...new Set([...(field.choices ?? []), ...earlier])]
    .filter((text) => field.key !== "subject" || text.toLowerCase().includes(value.toLowerCase()))
    .slice(0, MOST_OFFERED);
  return (
    <label class="field">
      <span>{fieldTitle(field)}</span>
      <input
        {...attributes}
        name={field.key}
        value={value}
        list={list}
        maxLength={200}
        autocomplete="off"
        autocapitalize="off"
        spellcheck={false}
        inputMode={field.unit ? "decimal" : undefined}
        pattern={field.unit ? NUMBER : attributes.required ? ".*\\S.*" : undefined}
        title={field.unit && t("field.number", { unit: field.unit })}
        onInput={({ currentTarget }) => onInput(currentTarget.value)}
      />
      <datalist id={list}>
        {offered.map((text) => (
          <option key={text} value={text} />
        ))}
      </datalist>
    </label>
  );
}
