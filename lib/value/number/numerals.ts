import { DOT, isDigit, MINUS, PLUS } from '../../base/ascii.js';
import { NUMERAL, TEXT } from '../../batch/column.js';
import { readsAsNumeral } from './numbers.js';

const LONGEST_NUMERAL = 400;

/** Settles, from a sample of each column's own cells, which of them write `1.234,50`. */
export function findDecimalCommas(rows: readonly (readonly string[])[], commaIsLikely: boolean): boolean[] {
  return (rows[0] ?? []).map((_, at) => {
    const cells = rows.map((row) => row[at]?.trim() ?? '').filter((cell) => cell.length <= LONGEST_NUMERAL);
    const readings = cells.map((cell) => ({ ...readsAsNumeral(cell), hasComma: cell.includes(',') }));
    if (readings.some(({ point, comma }) => point && !comma)) return false;
    return readings.some(({ point, comma, hasComma }) => comma && hasComma && (!point || commaIsLikely));
  });
}

/** The kind of a cell in a format without types. An empty one is a numeral of no value, so it does not make a column text. */
export function kindOfText(text: string, decimalComma = false): number {
  if (text === '') return NUMERAL;
  if (text.length > LONGEST_NUMERAL || !/^[-+.]?[\d.]/.test(text)) return TEXT;
  const { point, comma } = readsAsNumeral(text);
  // Dots alone, as in 192.168.100.200, are grouping only where the column has shown a decimal comma.
  return point || (comma && (decimalComma || text.includes(','))) ? NUMERAL : TEXT;
}

/** `kindOfText` on bytes, which makes a string only in the rare case that needs it. */
export function kindOfBytes(bytes: Buffer, start: number, end: number, decimalComma = false): number {
  const first = bytes[start] === MINUS || bytes[start] === PLUS ? start + 1 : start;
  let at = first;
  while (at < end && isDigit(bytes[at])) at++;
  if (at > first && at + 1 < end && bytes[at] === DOT && isDigit(bytes[at + 1])) {
    do at++;
    while (at < end && isDigit(bytes[at]));
  }
  if (start === end || (at === end && at > first && end - start <= LONGEST_NUMERAL)) return NUMERAL;
  const mayGoOn = at > first ? bytes[at] !== MINUS && bytes[at] !== 0x3a : bytes[at] === DOT;
  return mayGoOn && end - start <= LONGEST_NUMERAL
    ? kindOfText(bytes.toString('utf8', start, end), decimalComma)
    : TEXT;
}
