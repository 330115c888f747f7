// Lines of printable ASCII that sit neatly under their header. The twin is `Grid.read`, in lib/read/aligned/grid.ts.
import { MINUS, SPACE } from '../../../base/ascii';
import {
  afterLineEnd,
  byteAt,
  DECLINED,
  endOfPrintable,
  equal,
  firstNotOf,
  firstOf,
  isDigit,
  isSame,
  VECTOR,
} from '../vector';
import { kindOf } from './fields';
import { addCell, beginRows, endRow, finishRows, hasRoomForRow, keyAt } from './rows';

class Track {
  left: i32;
  right: i32;
  startsFlush: i32;
  endsFlush: i32;
  isNumeric: i32;
}

const NOWHERE = -1;

let tracks = 0;
let last = 0;
let firstName = 0;
let firstNameLength = 0;
/** How many more of a line's cells in columns of figures start with a digit than do not. */
let figures = 0;

function trackAt(place: i32): Track {
  return changetype<Track>(tracks + place * <i32>offsetof<Track>());
}

function overlap(left: i32, right: i32, place: i32): i32 {
  return min(right, trackAt(place).right) - max(left, trackAt(place).left);
}

/** The column of a word, given that of the one before; `NOWHERE` if it takes more than that to tell. */
function placeOf(left: i32, right: i32, previous: i32): i32 {
  let place = max(0, previous);
  while (place < last && overlap(left, right, place + 1) > overlap(left, right, place)) place++;
  if (overlap(left, right, place) > 0) {
    const isUnderNext = place < last && overlap(left, right, place + 1) > 0;
    return isUnderNext || (place > 0 && overlap(left, right, place - 1) > 0) ? NOWHERE : place;
  }
  const after = left < trackAt(place).left ? place : place + 1;
  if (previous === after) return after;
  if (after === 0 || after > last) return place;
  return previous === after - 1 && trackAt(after).startsFlush && !trackAt(after).endsFlush ? previous : NOWHERE;
}

function startOfWord(from: i32, lineEnd: i32): i32 {
  let at = from;
  for (let count = VECTOR; count === VECTOR; at += count) count = firstNotOf(equal(v128.load(at), SPACE));
  return min(at, lineEnd);
}

function endOfWord(from: i32, lineEnd: i32): i32 {
  let at = from;
  for (let count = VECTOR; count === VECTOR && at < lineEnd; at += count) count = firstOf(equal(v128.load(at), SPACE));
  return min(at, lineEnd);
}

/** Adds a cell whose words run from `start` to `wordsEnd`, and tells whether it is in line and no header. */
function addNeatCell(line: i32, place: i32, start: i32, wordsEnd: i32, end: i32): bool {
  const track = trackAt(place);
  const isFlush = start - line === track.left || wordsEnd - line === track.right;
  if (!isFlush && (track.startsFlush || track.endsFlush)) return false;
  if (place === 0) {
    const isName = end - start === firstNameLength && isSame(start, firstName, firstNameLength);
    if (isName || (byteAt(start) === MINUS && byteAt(start + 1) === MINUS)) return false;
  }
  if (track.isNumeric) figures += isDigit(byteAt(start)) ? 1 : -1;
  return addCell(keyAt(place), kindOf(start, end, false), start, end);
}

/** Where words are `counted` or the grid is `dense`, a line with a word for each column must have them in each. */
function scanLine(line: i32, lineEnd: i32, counted: bool, dense: bool): bool {
  let words = 0;
  let filled = 0;
  let place = NOWHERE;
  let cellStart = 0;
  let wordsEnd = line;
  let hasOneEach = true;
  figures = 0;
  for (let at = startOfWord(line, lineEnd); at < lineEnd; at = startOfWord(wordsEnd, lineEnd)) {
    const end = endOfWord(at, lineEnd);
    const own = placeOf(at - line, end - line, place);
    if (own === NOWHERE) return false;
    if (own !== place) {
      if (filled++ > 0 && !addNeatCell(line, place, cellStart, wordsEnd, wordsEnd)) return false;
      cellStart = at;
      place = own;
    }
    wordsEnd = end;
    if (own !== min(words, last)) hasOneEach = false;
    if (++words > last && at - line >= trackAt(last).left) break;
  }
  if (filled < min(2, last + 1) || (words > last && (counted ? !hasOneEach : dense && filled <= last))) return false;
  let end = lineEnd;
  while (byteAt(end - 1) === SPACE) end--;
  return addNeatCell(line, place, cellStart, wordsEnd, end) && figures >= 0;
}

export function scanAligned(
  from: i32,
  limit: i32,
  mostRows: i32,
  trackTable: i32,
  columns: i32,
  counted: bool,
  dense: bool,
  name: i32,
  nameLength: i32,
): i32 {
  beginRows(limit, mostRows, columns);
  tracks = trackTable;
  last = columns - 1;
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
