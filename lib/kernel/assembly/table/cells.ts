// Measures, truncates and copies the cells of a column. A column is passed as three addresses: `text`, `spans` (a start
// and an end offset for each row) and `tags` (a byte for each row).
import { LF, TAB } from '../../../base/ascii';
import { KIND_MASK, NULL, NUMBER, NUMERAL, UNICODE } from '../../constants/tags';
import { UNDECIDED, UNSAFE } from '../../constants/width-steps';
import { ask } from '../host';
import { byteAt, copy, DECLINED, equal, firstSetLane, intAt, setInt, setResult, splatByte, VECTOR } from '../vector';
import { endWithin, prefixWidth, widthOf } from './width';

/** The UTF-8 bytes of `↵` and `→`, as little-endian integers. */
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

/** Returns the total bytes in all the cells, capped at the largest `i32`. */
export function totalLength(spans: i32, rows: i32): i32 {
  // Each 64-bit lane holds one span, with its start in the low half.
  let sums = i64x2.splat(0);
  for (let row = 0; row + 1 < rows; row += 2) {
    const pair = v128.load(spans + 8 * row);
    sums = i64x2.add(sums, i64x2.shr_u(i32x4.sub(pair, i64x2.shl(pair, 32)), 32));
  }
  const total = i64x2.extract_lane(sums, 0) + i64x2.extract_lane(sums, 1) + (rows & 1 ? lengthOf(spans, rows - 1) : 0);
  return <i32>min<i64>(total, i32.MAX_VALUE);
}

export function hasUnicode(tags: i32, rows: i32): bool {
  for (let row = 0; row < rows; row += VECTOR) {
    const first = firstSetLane(equal(v128.and(v128.load(tags + row), splatByte(UNICODE)), UNICODE));
    if (first < VECTOR) return row + first < rows;
  }
  return false;
}

function largestLane(lanes: v128): i32 {
  const halves = i32x4.max_s(lanes, i32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  return max(i32x4.extract_lane(halves, 0), i32x4.extract_lane(halves, 1));
}

/**
 * Sets extra results 0, 1 and 2 to the widths of the widest cell, the widest number and the widest text (any other
 * non-null cell). If `widths` is 0, byte lengths are used as widths.
 */
export function findWidest(spans: i32, tags: i32, widths: i32, rows: i32): void {
  let widest = i32x4.splat(0);
  let widestNumber = widest;
  let widestText = widest;
  let rowsLeft = i32x4.sub(i32x4.splat(rows), i32x4(0, 1, 2, 3));
  for (let row = 0; row < rows; row += 4) {
    const first = v128.load(spans + 8 * row);
    const second = v128.load(spans + 8 * row, VECTOR);
    const rawWidth = widths
      ? v128.load(widths + 4 * row)
      : i32x4.sub(i32x4.shuffle(first, second, 1, 3, 5, 7), i32x4.shuffle(first, second, 0, 2, 4, 6));
    const width = v128.and(rawWidth, i32x4.gt_s(rowsLeft, i32x4.splat(0)));
    const kind = v128.and(i32x4.extend_low_i16x8_u(v128.load8x8_u(tags + row)), i32x4.splat(KIND_MASK));
    const isNumber = v128.or(i32x4.eq(kind, i32x4.splat(NUMBER)), i32x4.eq(kind, i32x4.splat(NUMERAL)));
    const isText = v128.andnot(i32x4.gt_s(kind, i32x4.splat(NULL)), isNumber);
    widest = i32x4.max_s(widest, width);
    widestNumber = i32x4.max_s(widestNumber, v128.and(width, isNumber));
    widestText = i32x4.max_s(widestText, v128.and(width, isText));
    rowsLeft = i32x4.sub(rowsLeft, i32x4.splat(4));
  }
  setResult(0, largestLane(widest));
  setResult(1, largestLane(widestNumber));
  setResult(2, largestLane(widestText));
}

/**
 * Writes each cell's display width to `widths`, asking the TypeScript side about those that the width table cannot
 * measure. Returns true if every cell is safe to print.
 */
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

/**
 * Copies the cells consecutively to `target`, with new spans relative to `base`. Returns the address after the last.
 */
export function pack(text: i32, spans: i32, rows: i32, base: i32, target: i32, newSpans: i32): i32 {
  let to = target;
  for (let row = 0; row < rows; row++) {
    const length = lengthOf(spans, row);
    setSpan(newSpans, row, to - base, to - base + length);
    to = copy(text + intAt(spans, 2 * row), length, to);
  }
  return to;
}

/** Copies the spans and tags of the `count` rows that are listed at `chosen`. */
export function pickCells(spans: i32, tags: i32, chosen: i32, count: i32, newSpans: i32, newTags: i32): void {
  for (let index = 0; index < count; index++) {
    const row = intAt(chosen, index);
    store<u64>(newSpans + 8 * index, load<u64>(spans + 8 * row));
    store<u8>(newTags + index, byteAt(tags + row));
  }
}

/** Copies the cells, replacing line feeds with `↵` and tabs with `→`. Returns the address after the new text. */
export function markBreaks(text: i32, spans: i32, rows: i32, newText: i32, newSpans: i32): i32 {
  let to = newText;
  for (let row = 0; row < rows; row++) {
    const cell = to;
    for (let at = text + intAt(spans, 2 * row), end = at + lengthOf(spans, row); at < end; ) {
      const bytes = v128.load(at);
      const plain = min(firstSetLane(v128.or(equal(bytes, LF), equal(bytes, TAB))), end - at);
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

/**
 * Copies the cells, truncating those wider than `width` and ending them with `mark`. Updates `widths` and `tags` in
 * place. Returns the address after the new text, or `DECLINED` if the width table cannot measure a cell.
 */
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
      setInt(widths, row, isAscii ? width : prefixWidth + markWidth);
      store<u8>(tags + row, byteAt(tags + row) | UNICODE);
    }
    setSpan(newSpans, row, cell - newText, to - newText);
  }
  return to;
}
