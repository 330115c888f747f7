// Scans space-aligned tables. Only lines of printable ASCII whose values line up under the header are handled here. The
// fallback is `Grid.read`, in lib/read/aligned/grid.ts.
import { MINUS, SPACE } from '../../../base/ascii';
import {
  afterLineEnd,
  byteAt,
  bytesEqual,
  DECLINED,
  endOfPrintable,
  equal,
  firstClearLane,
  firstSetLane,
  isDigit,
  VECTOR,
} from '../vector';
import { kindOf } from './fields';
import { addCell, beginRows, endRow, finishRows, hasRoomForRow, keyAt } from './rows';

/** A column of the table. `left` and `right` are the offsets in a line at which its heading starts and ends. */
class Track {
  left: i32;
  right: i32;
  /** Non-zero if the column's values usually start at `left`. Likewise, `endsFlush` means that they end at `right`. */
  startsFlush: i32;
  endsFlush: i32;
  isNumeric: i32;
}

const NO_COLUMN = -1;

let tracks = 0;
let lastColumn = 0;
/** The address of the first column's heading, which is used to recognise a repeated header line. */
let firstName = 0;
let firstNameLength = 0;
/**
 * Among the current line's cells in numeric columns, the number that start with a digit minus the number that do not.
 */
let numericBalance = 0;

function trackAt(column: i32): Track {
  return changetype<Track>(tracks + column * <i32>offsetof<Track>());
}

function overlap(left: i32, right: i32, column: i32): i32 {
  return min(right, trackAt(column).right) - max(left, trackAt(column).left);
}

/**
 * Returns the column of the word that spans the offsets `left` to `right`, given the column of the previous word.
 * Returns `NO_COLUMN` if the word's position is ambiguous.
 */
function columnOf(left: i32, right: i32, previous: i32): i32 {
  let column = max(0, previous);
  while (column < lastColumn && overlap(left, right, column + 1) > overlap(left, right, column)) column++;
  if (overlap(left, right, column) > 0) {
    const isUnderNext = column < lastColumn && overlap(left, right, column + 1) > 0;
    return isUnderNext || (column > 0 && overlap(left, right, column - 1) > 0) ? NO_COLUMN : column;
  }
  const after = left < trackAt(column).left ? column : column + 1;
  if (previous === after) return after;
  if (after === 0 || after > lastColumn) return column;
  return previous === after - 1 && trackAt(after).startsFlush && !trackAt(after).endsFlush ? previous : NO_COLUMN;
}

function startOfWord(from: i32, lineEnd: i32): i32 {
  let at = from;
  for (let count = VECTOR; count === VECTOR; at += count) count = firstClearLane(equal(v128.load(at), SPACE));
  return min(at, lineEnd);
}

function endOfWord(from: i32, lineEnd: i32): i32 {
  let at = from;
  for (let count = VECTOR; count === VECTOR && at < lineEnd; at += count)
    count = firstSetLane(equal(v128.load(at), SPACE));
  return min(at, lineEnd);
}

/**
 * Adds the cell from `start` to `end`. `wordsEnd` is the end of its last scanned word, which is checked for alignment.
 * Returns false if the cell is misaligned, or if the line may be a repeated header or a rule of dashes.
 */
function addAlignedCell(line: i32, column: i32, start: i32, wordsEnd: i32, end: i32): bool {
  const track = trackAt(column);
  const isFlush = start - line === track.left || wordsEnd - line === track.right;
  if (!isFlush && (track.startsFlush || track.endsFlush)) return false;
  if (column === 0) {
    const isName = end - start === firstNameLength && bytesEqual(start, firstName, firstNameLength);
    if (isName || (byteAt(start) === MINUS && byteAt(start + 1) === MINUS)) return false;
  }
  if (track.isNumeric) numericBalance += isDigit(byteAt(start)) ? 1 : -1;
  return addCell(keyAt(column), kindOf(start, end, false), start, end);
}

/**
 * Adds the cells of one line, or returns false if the line needs the fallback. Two flags apply to a line with at least
 * as many words as there are columns: with `counted`, the nth word must be in the nth column, and with `dense`, no
 * column may be empty.
 */
function scanLine(line: i32, lineEnd: i32, counted: bool, dense: bool): bool {
  let words = 0;
  let filled = 0;
  let column = NO_COLUMN;
  let cellStart = 0;
  let wordsEnd = line;
  let hasOneEach = true;
  numericBalance = 0;
  for (let at = startOfWord(line, lineEnd); at < lineEnd; at = startOfWord(wordsEnd, lineEnd)) {
    const end = endOfWord(at, lineEnd);
    const wordColumn = columnOf(at - line, end - line, column);
    if (wordColumn === NO_COLUMN) return false;
    if (wordColumn !== column) {
      if (filled++ > 0 && !addAlignedCell(line, column, cellStart, wordsEnd, wordsEnd)) return false;
      cellStart = at;
      column = wordColumn;
    }
    wordsEnd = end;
    if (wordColumn !== min(words, lastColumn)) hasOneEach = false;
    if (++words > lastColumn && at - line >= trackAt(lastColumn).left) break;
  }
  if (
    filled < min(2, lastColumn + 1) ||
    (words > lastColumn && (counted ? !hasOneEach : dense && filled <= lastColumn))
  )
    return false;
  let end = lineEnd;
  while (byteAt(end - 1) === SPACE) end--;
  return addAlignedCell(line, column, cellStart, wordsEnd, end) && numericBalance >= 0;
}

/**
 * Scans lines until one needs the fallback or the batch is full, and returns the address where it stopped. `trackTable`
 * is an array of `Track`, and `name` is the first column's heading.
 */
export function scanAligned(
  from: i32,
  limit: i32,
  maxRows: i32,
  trackTable: i32,
  columns: i32,
  counted: bool,
  dense: bool,
  name: i32,
  nameLength: i32,
): i32 {
  beginRows(limit, maxRows, columns);
  tracks = trackTable;
  lastColumn = columns - 1;
  firstName = name;
  firstNameLength = nameLength;
  let end = from;
  let lines = 0;
  for (; hasRoomForRow(); lines++) {
    const lineEnd = endOfPrintable(end, limit);
    const next = afterLineEnd(lineEnd);
    if (next === DECLINED || !scanLine(end, lineEnd, counted, dense)) break;
    endRow();
    end = next;
  }
  return finishRows(end, lines);
}
