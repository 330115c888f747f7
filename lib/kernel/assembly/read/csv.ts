// Scans regular lines of CSV and TSV. The fallback is lib/read/csv/csv-reader.ts.
import { SPACE, TAB } from '../../../base/ascii';
import { NAME_HASH_FACTOR, NAME_SLOT_FACTOR, NAME_SLOTS } from '../../constants/names';
import { DECIMAL_COMMA, NUMERAL } from '../../constants/tags';
import { afterLineEnd, byteAt, DECLINED } from '../vector';
import { endOfField, fieldUnicodeFlag, kindOf } from './fields';
import { addCell, beginRows, endRow, finishRows, hasRoomForRow, keyAt } from './rows';

/** The UTF-8 byte-order mark, as the low three bytes of a little-endian word. */
const BYTE_ORDER_MARK = 0xbfbbef;

// The arrays of the `NameSet` (lib/read/csv/name-set.ts) that the current scan uses.
let nameLengths = 0;
let nameHashes = 0;
let nameCount = 0;
/** True if a header may have numbers among its names. */
let hasTypedNames = false;

/** Returns a value whose lowest bit is set if some name may have this field's length, first byte and last byte. */
function nameBit(start: i32, end: i32): i32 {
  const slot = (byteAt(start) * NAME_SLOT_FACTOR + byteAt(end - 1)) & (NAME_SLOTS - 1);
  // A shift count is taken modulo 32, as the lengths in the mask are.
  return load<i32>(nameLengths + 4 * slot) >> (end - start);
}

/** True if the field from `start` to `end` has the hash of a column name. */
function mayBeName(start: i32, end: i32): bool {
  let hash = 0;
  for (let at = start; at < end; at++) hash = hash * NAME_HASH_FACTOR + byteAt(at);
  for (let low = 0, high = nameCount; low < high; ) {
    const middle = (low + high) >> 1;
    const known = load<i32>(nameHashes + 4 * middle);
    if (known === hash) return true;
    if (known < hash) low = middle + 1;
    else high = middle;
  }
  return false;
}

/** True if a line, which is known to have `columns` regular fields, could be a header. */
function hasNameAndNoNumber(line: i32, delimiter: i32, quote: i32, columns: i32): bool {
  let hasName = false;
  for (let at = line, column = 0; column < columns; column++) {
    const isQuoted = byteAt(at) === quote;
    const start = at + <i32>isQuoted;
    const end = endOfField(start, isQuoted ? quote : delimiter);
    at = end + <i32>isQuoted + 1;
    if (start === end) continue;
    if (!hasTypedNames && kindOf(start, end, false) === NUMERAL) return false;
    if (nameBit(start, end) & 1 && mayBeName(start, end)) hasName = true;
  }
  return hasName;
}

/**
 * Adds the cells of one line, and returns the address of the next line. Returns `DECLINED` unless the line has exactly
 * `columns` fields, at least one of them starts with non-blank text, and no quoted field contains a quote or a line
 * end. A line with a column name and no number is declined too, because it may be a header.
 */
function scanLine(line: i32, delimiter: i32, quote: i32, columns: i32, decimalCommas: i32): i32 {
  let hasText = false;
  let nameBits = 0;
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
    if (kind !== NUMERAL) nameBits |= nameBit(start, end);
    at = end + <i32>isQuoted;
    if (++column === columns) {
      const isRow = hasText && !(nameBits & 1 && hasNameAndNoNumber(line, delimiter, quote, columns));
      return isRow ? afterLineEnd(at) : DECLINED;
    }
    if (byteAt(at) !== delimiter) break;
  }
  return DECLINED;
}

/**
 * Scans lines until one needs the fallback or the batch is full, and returns the address where it stopped.
 * `decimalCommas` has a flag byte per column. `captionStarts` has a flag per byte value, set for those such as `#` that
 * may start a caption; the scan stops at such a line. The remaining parameters describe the known column names.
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
  lengths: i32,
  hashes: i32,
  hashCount: i32,
  mayHaveTypedNames: bool,
): i32 {
  nameLengths = lengths;
  nameHashes = hashes;
  nameCount = hashCount;
  hasTypedNames = mayHaveTypedNames;
  beginRows(limit, maxRows, columns);
  let end = from;
  let lines = 0;
  for (; hasRoomForRow() && !byteAt(captionStarts + byteAt(end)); lines++) {
    if ((load<i32>(end) & 0xffffff) === BYTE_ORDER_MARK) break;
    const next = scanLine(end, delimiter, quote, columns, decimalCommas);
    if (next === DECLINED) break;
    endRow();
    end = next;
  }
  return finishRows(end, lines);
}
