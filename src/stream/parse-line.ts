import { parseNumber } from "../formats/cells";
import { isNumber, isObject } from "../objects";

export interface Reading {
  values: number[];
  names?: string[];
}

const [COMMA, ZERO] = [",", "0"].map((character) => character.charCodeAt(0));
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

/** Whole numbers between commas, which most devices send 500 times a second. */
function parseCounts(text: string): number[] | undefined {
  const values: number[] = [];
  for (let i = 0, value = 0, digits = 0; i <= text.length; i++) {
    const code = i < text.length ? text.charCodeAt(i) : COMMA;
    if (code >= ZERO && code <= ZERO + 9 && ++digits < 16) value = 10 * value + code - ZERO;
    else if (code !== COMMA || digits === 0) return undefined;
    else {
      values.push(value);
      value = digits = 0;
    }
  }
  return values;
}

/** One trimmed line of a sketch's output: bare numbers, `name:value` pairs, or JSON. */
export function parseLine(text: string, decimalComma = false): Reading | undefined {
  const counts = decimalComma ? undefined : parseCounts(text);
  if (counts) return { values: counts };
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
