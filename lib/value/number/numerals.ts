// Recognises numerals: text that looks like a number, in a format without types such as CSV.
import { DOT, isDigit, MINUS, PLUS } from '../../base/ascii.js';
import { NUMERAL, TEXT } from '../../batch/column.js';
import { readsAsNumeral } from './numbers.js';

const MAX_NUMERAL_CHARS = 400;

/**
 * Returns, for each column of a sample of rows, whether it uses a decimal comma, as in `1.234,50`. `commaIsLikely`
 * decides for a column that has only ambiguous values, such as `1,234`.
 */
export function findDecimalCommas(rows: readonly (readonly string[])[], commaIsLikely: boolean): boolean[] {
  return (rows[0] ?? []).map((_, at) => {
    const cells = rows.map((row) => row[at]?.trim() ?? '').filter((cell) => cell.length <= MAX_NUMERAL_CHARS);
    const candidates = cells.map((cell) => ({ ...readsAsNumeral(cell), hasComma: cell.includes(',') }));
    if (candidates.some(({ point, comma }) => point && !comma)) return false;
    return candidates.some(({ point, comma, hasComma }) => comma && hasComma && (!point || commaIsLikely));
  });
}

/**
 * Returns `NUMERAL` or `TEXT` for a cell of an untyped format. An empty cell counts as a numeral with no value, so that
 * gaps do not turn a numeric column into text.
 */
export function kindOfText(text: string, decimalComma = false): number {
  if (text === '') return NUMERAL;
  if (text.length > MAX_NUMERAL_CHARS || !/^[-+.]?[\d.]/.test(text)) return TEXT;
  const { point, comma } = readsAsNumeral(text);
  // In text with several dots and no comma, such as 192.168.100.200, the dots count as thousands separators only if the
  // column is known to use a decimal comma.
  return point || (comma && (decimalComma || text.includes(','))) ? NUMERAL : TEXT;
}

/** Does the same as `kindOfText` on bytes, and allocates a string only in the rare cases that need one. */
export function kindOfBytes(bytes: Buffer, start: number, end: number, decimalComma = false): number {
  const first = bytes[start] === MINUS || bytes[start] === PLUS ? start + 1 : start;
  let at = first;
  while (at < end && isDigit(bytes[at])) at++;
  if (at > first && at + 1 < end && bytes[at] === DOT && isDigit(bytes[at + 1])) {
    do at++;
    while (at < end && isDigit(bytes[at]));
  }
  if (start === end || (at === end && at > first && end - start <= MAX_NUMERAL_CHARS)) return NUMERAL;
  const mayBeNumeral = at > first ? bytes[at] !== MINUS && bytes[at] !== 0x3a : bytes[at] === DOT;
  return mayBeNumeral && end - start <= MAX_NUMERAL_CHARS
    ? kindOfText(bytes.toString('utf8', start, end), decimalComma)
    : TEXT;
}
