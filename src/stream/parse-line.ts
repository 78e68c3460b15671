import { parseNumber } from "../formats/cells";
import { isNumber, isObject } from "../objects";

export interface Reading {
  values: number[];
  names?: string[];
}

const NAMED_VALUE =
  /\s*>?([\p{L}_][^:=,;\t]{0,40}?)\s*[:=]\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)(?:[\s,;|]+|$)/iuy;

/** A number, a list of numbers, or an object's numeric properties. */
export function readingOf(value: unknown): Reading | undefined {
  if (isNumber(value)) return { values: [value] };
  if (Array.isArray(value)) return value.length && value.every(isNumber) ? { values: value } : undefined;
  const numbers = isObject(value)
    ? Object.entries(value).filter((entry): entry is [string, number] => isNumber(entry[1]))
    : [];
  return numbers.length
    ? { names: numbers.map(([name]) => name), values: numbers.map(([, number]) => number) }
    : undefined;
}

function parseNamed(text: string): Reading | undefined {
  const reading = { names: [] as string[], values: [] as number[] };
  for (NAMED_VALUE.lastIndex = 0; NAMED_VALUE.lastIndex < text.length;) {
    const match = NAMED_VALUE.exec(text);
    if (!match || !Number.isFinite(Number(match[2]))) return undefined;
    reading.names.push(match[1]);
    reading.values.push(Number(match[2]));
  }
  return reading;
}

/** One trimmed line of a sketch's output: bare numbers, `name:value` pairs, or JSON. */
export function parseLine(text: string, decimalComma = false): Reading | undefined {
  if (text[0] === "{" || text[0] === "[") {
    try {
      return readingOf(JSON.parse(text));
    } catch {
      return undefined;
    }
  }
  if (text.includes(":") || text.includes("=")) return parseNamed(text);
  const commaIsDecimal = decimalComma || /;./.test(text);
  const cells = text.split(commaIsDecimal ? /\s*[;|]\s*|\s+/ : /\s*[,;|]\s*|\s+/);
  if (cells.at(-1) === "") cells.pop();
  const values = cells.map((cell) => parseNumber(commaIsDecimal ? cell.replace(",", ".") : cell));
  return values.length && !values.some(Number.isNaN) ? { values } : undefined;
}
