// Loops over a column: its text, a start and an end for each row, and a tag for each.
import { LF, TAB } from '../../../base/ascii';
import { KIND_MASK, NULL, NUMBER, NUMERAL, UNICODE } from '../../constants/tags';
import { UNDECIDED, UNSAFE } from '../../constants/width-steps';
import { ask } from '../host';
import { byteAt, copy, DECLINED, equal, firstOf, intAt, repeated, setInt, setResult, VECTOR } from '../vector';
import { endWithin, keptWidth, widthOf } from './width';

/** The UTF-8 of `↵` and `→`. */
const LINE_FEED_MARK = 0xb586e2;
const TAB_MARK = 0x9286e2;
const MARK_LENGTH = 3;

function lengthOf(spans: i32, row: i32): i32 {
  return intAt(spans, 2 * row + 1) - intAt(spans, 2 * row);
}

function setSpan(spans: i32, row: i32, start: i32, end: i32): void {
  setInt(spans, 2 * row, start);
  setInt(spans, 2 * row + 1, end);
}

/** The length of all the cells together, up to the largest `i32`. */
export function totalLength(spans: i32, rows: i32): i32 {
  let total: i64 = 0;
  for (let row = 0; row < rows; row++) total += lengthOf(spans, row);
  return <i32>min<i64>(total, i32.MAX_VALUE);
}

export function hasUnicode(tags: i32, rows: i32): bool {
  for (let row = 0; row < rows; row += VECTOR) {
    const first = firstOf(equal(v128.and(v128.load(tags + row), repeated(UNICODE)), UNICODE));
    if (first < VECTOR) return row + first < rows;
  }
  return false;
}

function largestLane(lanes: v128): i32 {
  const halves = i32x4.max_s(lanes, i32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  return max(i32x4.extract_lane(halves, 0), i32x4.extract_lane(halves, 1));
}

/** The results are the widest cell, number and text. With no `widths`, the cells are as wide as they are long. */
export function findWidest(spans: i32, tags: i32, widths: i32, rows: i32): void {
  let widest = i32x4.splat(0);
  let widestNumber = widest;
  let widestText = widest;
  let left = i32x4.sub(i32x4.splat(rows), i32x4(0, 1, 2, 3));
  for (let row = 0; row < rows; row += 4) {
    const first = v128.load(spans + 8 * row);
    const second = v128.load(spans + 8 * row, VECTOR);
    const own = widths
      ? v128.load(widths + 4 * row)
      : i32x4.sub(i32x4.shuffle(first, second, 1, 3, 5, 7), i32x4.shuffle(first, second, 0, 2, 4, 6));
    const width = v128.and(own, i32x4.gt_s(left, i32x4.splat(0)));
    const kind = v128.and(i32x4.extend_low_i16x8_u(v128.load8x8_u(tags + row)), i32x4.splat(KIND_MASK));
    const isNumber = v128.or(i32x4.eq(kind, i32x4.splat(NUMBER)), i32x4.eq(kind, i32x4.splat(NUMERAL)));
    const isText = v128.andnot(i32x4.gt_s(kind, i32x4.splat(NULL)), isNumber);
    widest = i32x4.max_s(widest, width);
    widestNumber = i32x4.max_s(widestNumber, v128.and(width, isNumber));
    widestText = i32x4.max_s(widestText, v128.and(width, isText));
    left = i32x4.sub(left, i32x4.splat(4));
  }
  setResult(0, largestLane(widest));
  setResult(1, largestLane(widestNumber));
  setResult(2, largestLane(widestText));
}

/** Fills `widths`, asking for that of each row which the table cannot decide. Tells whether all the cells are safe. */
export function measure(text: i32, spans: i32, tags: i32, rows: i32, widths: i32): bool {
  let isSafe = true;
  for (let row = 0; row < rows; row++) {
    const start = text + intAt(spans, 2 * row);
    let width = lengthOf(spans, row);
    if (byteAt(tags + row) & UNICODE) width = widthOf(start, start + width);
    if (width === UNDECIDED) width = ask(row, 0, 0);
    if (width === UNSAFE) isSafe = false;
    setInt(widths, row, width);
  }
  return isSafe;
}

/** Copies the cells one after another to `target`, with spans that count from `base`. Returns where they end. */
export function pack(text: i32, spans: i32, rows: i32, base: i32, target: i32, newSpans: i32): i32 {
  let to = target;
  for (let row = 0; row < rows; row++) {
    const length = lengthOf(spans, row);
    setSpan(newSpans, row, to - base, to - base + length);
    to = copy(text + intAt(spans, 2 * row), length, to);
  }
  return to;
}

/** Copies the cells with marks for their line feeds and tabs, and returns where they end. */
export function markBreaks(text: i32, spans: i32, rows: i32, newText: i32, newSpans: i32): i32 {
  let to = newText;
  for (let row = 0; row < rows; row++) {
    const cell = to;
    for (let at = text + intAt(spans, 2 * row), end = at + lengthOf(spans, row); at < end; ) {
      const bytes = v128.load(at);
      const plain = min(firstOf(v128.or(equal(bytes, LF), equal(bytes, TAB))), end - at);
      v128.store(to, bytes);
      to += plain;
      at += plain;
      if (plain === VECTOR || at === end) continue;
      store<i32>(to, byteAt(at++) === LF ? LINE_FEED_MARK : TAB_MARK);
      to += MARK_LENGTH;
    }
    setSpan(newSpans, row, cell - newText, to - newText);
  }
  return to;
}

/** Copies the cells, ending those that are wider than `width` with a mark, and corrects `widths`. Returns where they end. */
export function cutEnds(
  text: i32,
  spans: i32,
  tags: i32,
  widths: i32,
  rows: i32,
  width: i32,
  mark: i32,
  markLength: i32,
  markWidth: i32,
  newText: i32,
  newSpans: i32,
): i32 {
  const room = width - markWidth;
  let to = newText;
  for (let row = 0; row < rows; row++) {
    const start = text + intAt(spans, 2 * row);
    const cell = to;
    if (intAt(widths, row) <= width) {
      to = copy(start, lengthOf(spans, row), cell);
    } else {
      const isAscii = !(byteAt(tags + row) & UNICODE);
      const end = isAscii ? start + room : endWithin(start, start + lengthOf(spans, row), room);
      if (end === UNDECIDED) return DECLINED;
      to = copy(mark, markLength, copy(start, end - start, cell));
      setInt(widths, row, isAscii ? width : keptWidth + markWidth);
      store<u8>(tags + row, byteAt(tags + row) | UNICODE);
    }
    setSpan(newSpans, row, cell - newText, to - newText);
  }
  return to;
}
