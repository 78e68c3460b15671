// Most lines are only numbers and one separator, hundreds of times a second. This reads those without making any text.

const [ZERO, MINUS, POINT] = ["0", "-", "."].map((character) => character.charCodeAt(0));
/** Up to this many digits, a whole number over a power of ten is exactly what Number() gives. */
const EXACT_DIGITS = 15;

/** Fills `values` from a line that has just that many plain numbers. False for any other line. */
export function readPlainNumbers(line: string, separator: string, values: number[]): boolean {
  const mark = separator.charCodeAt(0);
  let at = 0;
  for (let column = 0; column < values.length; column++, at++) {
    const sign = line.charCodeAt(at) === MINUS ? -1 : 1;
    let whole = 0;
    let digits = 0;
    let scale = 0;
    for (at += sign < 0 ? 1 : 0; at < line.length; at++) {
      const code = line.charCodeAt(at);
      if (code === mark) break;
      if (code === POINT && scale === 0) scale = 1;
      else if (code < ZERO || code > ZERO + 9) return false;
      else {
        whole = 10 * whole + code - ZERO;
        scale *= 10;
        digits++;
      }
    }
    if (digits === 0 || digits > EXACT_DIGITS) return false;
    values[column] = (sign * whole) / (scale || 1);
  }
  return at === line.length + 1;
}
