// The twin is lib/read/csv/csv-reader.ts.
import { SPACE, TAB } from '../../../base/ascii';
import { DECIMAL_COMMA, NUMERAL } from '../../constants/tags';
import { afterLineEnd, byteAt, DECLINED } from '../vector';
import { endOfField, fieldFlag, kindOf } from './fields';
import { addCell, beginRows, endRow, finishRows, hasRoomForRow, keyAt } from './rows';

/** A line with every field, of which one at least has text, and no quote inside a quoted one. Returns the next line. */
function scanLine(line: i32, delimiter: i32, quote: i32, columns: i32, decimalCommas: i32): i32 {
  let hasText = false;
  for (let at = line, column = 0; column < columns; at++) {
    const isQuoted = byteAt(at) === quote;
    const start = at + <i32>isQuoted;
    const end = endOfField(start, isQuoted ? quote : delimiter);
    // In TSV, whether a quote opens a field depends on the lines around it.
    if (isQuoted && (byteAt(end) !== quote || delimiter === TAB)) return DECLINED;
    const hasDecimalComma = byteAt(decimalCommas + column) !== 0;
    const kind = kindOf(start, end, hasDecimalComma);
    const tag = kind | fieldFlag | (hasDecimalComma && kind === NUMERAL ? DECIMAL_COMMA : 0);
    if (!addCell(keyAt(column), tag, start, end)) break;
    if (end > start && byteAt(start) > SPACE) hasText = true;
    at = end + <i32>isQuoted;
    if (++column === columns) return hasText ? afterLineEnd(at) : DECLINED;
    if (byteAt(at) !== delimiter) break;
  }
  return DECLINED;
}

/** `decimalCommas` has a byte for each column, and `asideStarts` one for each byte that a line may start with. */
export function scanCsv(
  from: i32,
  limit: i32,
  mostRows: i32,
  delimiter: i32,
  quote: i32,
  columns: i32,
  decimalCommas: i32,
  asideStarts: i32,
): i32 {
  beginRows(limit, mostRows, columns);
  let end = from;
  let lines = 0;
  for (; hasRoomForRow() && !byteAt(asideStarts + byteAt(end)); lines++) {
    const next = scanLine(end, delimiter, quote, columns, decimalCommas);
    if (next === DECLINED) break;
    endRow();
    end = next;
  }
  return finishRows(end, lines);
}
