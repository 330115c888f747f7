// Scans regular lines of CSV and TSV. The fallback is lib/read/csv/csv-reader.ts.
import { SPACE, TAB } from '../../../base/ascii';
import { DECIMAL_COMMA, NUMERAL } from '../../constants/tags';
import { afterLineEnd, byteAt, DECLINED } from '../vector';
import { endOfField, fieldUnicodeFlag, kindOf } from './fields';
import { addCell, beginRows, endRow, finishRows, hasRoomForRow, keyAt } from './rows';

/**
 * Adds the cells of one line, and returns the address of the next line. Returns `DECLINED` unless the line has exactly
 * `columns` fields, at least one of them starts with non-blank text, and no quoted field contains a quote or a line
 * end.
 */
function scanLine(line: i32, delimiter: i32, quote: i32, columns: i32, decimalCommas: i32): i32 {
  let hasText = false;
  for (let at = line, column = 0; column < columns; at++) {
    const isQuoted = byteAt(at) === quote;
    const start = at + <i32>isQuoted;
    const end = endOfField(start, isQuoted ? quote : delimiter);
    // In TSV, whether a quote opens a quoted field depends on the surrounding lines, so the fallback must decide.
    if (isQuoted && (byteAt(end) !== quote || delimiter === TAB)) return DECLINED;
    const hasDecimalComma = byteAt(decimalCommas + column) !== 0;
    const kind = kindOf(start, end, hasDecimalComma);
    const tag = kind | fieldUnicodeFlag | (hasDecimalComma && kind === NUMERAL ? DECIMAL_COMMA : 0);
    if (!addCell(keyAt(column), tag, start, end)) break;
    if (end > start && byteAt(start) > SPACE) hasText = true;
    at = end + <i32>isQuoted;
    if (++column === columns) return hasText ? afterLineEnd(at) : DECLINED;
    if (byteAt(at) !== delimiter) break;
  }
  return DECLINED;
}

/**
 * Scans lines until one needs the fallback or the batch is full, and returns the address where it stopped.
 * `decimalCommas` has a flag byte per column. `captionStarts` has a flag per byte value, set for those such as `#` that
 * may start a caption; the scan stops at such a line.
 */
export function scanCsv(
  from: i32,
  limit: i32,
  maxRows: i32,
  delimiter: i32,
  quote: i32,
  columns: i32,
  decimalCommas: i32,
  captionStarts: i32,
): i32 {
  beginRows(limit, maxRows, columns);
  let end = from;
  let lines = 0;
  for (; hasRoomForRow() && !byteAt(captionStarts + byteAt(end)); lines++) {
    const next = scanLine(end, delimiter, quote, columns, decimalCommas);
    if (next === DECLINED) break;
    endRow();
    end = next;
  }
  return finishRows(end, lines);
}
