// Scans JSON objects into rows. The fallback is lib/read/json/record-scanner.ts.
import { BAR, CLOSE_BRACE, COLON, COMMA, OPEN_BRACE, QUOTE, SPACE } from '../../../base/ascii';
import { KIND_MASK, NESTED, TEXT } from '../../constants/tags';
import { skipLineWithoutNeedle } from '../shape/find';
import { afterLineEnd, byteAt, bytesEqual, DECLINED, intAt, isBlank } from '../vector';
import { endOfField, fieldUnicodeFlag } from './fields';
import {
  endOfLiteral,
  endOfNested,
  endOfSpace,
  endOfString,
  isOpener,
  lineEnds,
  setLineEnds,
  tag,
} from './json-values';
import { addCell, beginRows, endRow, finishRows, hasRoomForRow, Key, keyAt, rowStart, setFollower } from './rows';

/**
 * Parses the key at `name`, and records it as the follower of `previous`, whose value ends at `from`. Also records the
 * gap between the two values, such as `,"age":`, so that later records can skip it with one comparison. Returns false
 * if the key needs the fallback.
 */
function learnGap(previous: Key, from: i32, name: i32): bool {
  const nameEnd = byteAt(name) === QUOTE ? endOfString(name) : DECLINED;
  if (nameEnd === DECLINED || !setFollower(previous, name, nameEnd - name)) return false;
  const colon = endOfSpace(nameEnd);
  if (byteAt(colon) !== COLON) return false;
  previous.gap = from;
  previous.gapLength = endOfSpace(colon + 1) - from;
  return true;
}

/** Adds a cell for each member of the object at `opening`. Returns the address after the object, or `DECLINED`. */
function endOfRecord(opening: i32): i32 {
  let at = opening;
  let key = rowStart();
  while (true) {
    let start = at + key.gapLength;
    if (byteAt(start) > SPACE && bytesEqual(key.gap, at, key.gapLength)) {
      if (key.lineEndsInGap) setLineEnds(lineEnds + key.lineEndsInGap);
    } else {
      if (byteAt(at) === CLOSE_BRACE) return at + 1;
      const lineEndsBefore = lineEnds;
      const token = endOfSpace(at === opening ? at + 1 : at);
      if (byteAt(token) === CLOSE_BRACE) return token + 1;
      if (at !== opening && byteAt(token) !== COMMA) return DECLINED;
      if (!learnGap(key, at, at === opening ? token : endOfSpace(token + 1))) return DECLINED;
      key.lineEndsInGap = lineEnds - lineEndsBefore;
      start = at + key.gapLength;
    }
    key = key.follower;
    if (byteAt(start) === QUOTE) {
      at = endOfString(start);
      if (at === DECLINED || !addCell(key, tag, start + 1, at - 1)) return DECLINED;
    } else {
      at = isOpener(byteAt(start)) ? endOfNested(start) : endOfLiteral(start);
      if (at === DECLINED || !addCell(key, tag, start, at)) return DECLINED;
    }
  }
}

/**
 * Scans consecutive objects, and returns the address after the last one that it accepted. With `inArray`, they must be
 * separated by commas. With `oneLineEach`, the scan stops at an object that spans several lines. With `skipsLines`, a line
 * that cannot have the needle of shape/find.ts is not parsed, and gives a row with no cells.
 */
export function scanJson(from: i32, limit: i32, maxRows: i32, inArray: bool, oneLineEach: bool, skipsLines: bool): i32 {
  beginRows(limit, maxRows, 0);
  setLineEnds(0);
  let end = from;
  let committedLineEnds = 0;
  for (let at = from; byteAt(at) === OPEN_BRACE && hasRoomForRow(); ) {
    const nextLine = skipsLines ? skipLineWithoutNeedle(at) : at;
    if (nextLine > at) {
      endRow();
      // The run ends before the line feed, as it does after a record that was read.
      end = nextLine - 1;
      committedLineEnds = lineEnds;
      setLineEnds(lineEnds + 1);
      at = nextLine;
      continue;
    }
    const lineEndsBefore = lineEnds;
    at = endOfRecord(at);
    if (at === DECLINED || (oneLineEach && lineEnds > lineEndsBefore)) break;
    endRow();
    end = at;
    committedLineEnds = lineEnds;
    at = endOfSpace(at);
    if (inArray && byteAt(at) !== COMMA) break;
    if (inArray) at = endOfSpace(at + 1);
  }
  return finishRows(end, committedLineEnds);
}

function trimEnd(start: i32, from: i32): i32 {
  let end = from;
  while (end > start && isBlank(byteAt(end - 1))) end--;
  return end;
}

/**
 * Scans lines that have text before their object, such as `web-1 | {"a":1}`. The prefix becomes the first column.
 * Returns the address where the scan stopped. The fallback is lib/read/json/prefixed.ts.
 */
export function scanPrefixed(from: i32, limit: i32, maxRows: i32): i32 {
  beginRows(limit, maxRows, 1);
  setLineEnds(0);
  let end = from;
  let lines = 0;
  for (; byteAt(end) > SPACE && hasRoomForRow(); lines++) {
    const record = endOfField(end, OPEN_BRACE);
    if (byteAt(record) !== OPEN_BRACE || byteAt(record + 1) !== QUOTE) break;
    let prefixEnd = trimEnd(end, record);
    if (prefixEnd > end && (byteAt(prefixEnd - 1) === BAR || byteAt(prefixEnd - 1) === COLON))
      prefixEnd = trimEnd(end, prefixEnd - 1);
    if (prefixEnd > end && !addCell(keyAt(0), TEXT | fieldUnicodeFlag, end, prefixEnd)) break;
    const recordEnd = endOfRecord(record);
    const next = recordEnd === DECLINED || lineEnds > 0 ? DECLINED : afterLineEnd(recordEnd);
    if (next === DECLINED) break;
    endRow();
    end = next;
  }
  return finishRows(end, lines);
}

/**
 * Makes a row from each cell of a column: an object's members become the row's cells, and other cells give empty rows.
 * Stops at an array unless `skipsArrays` is set. Also stops at a nested value that is stored before the previous one,
 * because a run's text must extend from its first cell to its last.
 * `spareByte` is the address of any unused byte, where `beginRows` can write its terminating zero.
 */
export function scanMembers(text: i32, spans: i32, tags: i32, rows: i32, skipsArrays: bool, spareByte: i32): i32 {
  beginRows(spareByte, rows, 0);
  for (let row = 0, previousStart = 0; hasRoomForRow(); row++) {
    if ((byteAt(tags + row) & KIND_MASK) === NESTED) {
      const start = text + intAt(spans, 2 * row);
      if (start < previousStart || (byteAt(start) === OPEN_BRACE ? endOfRecord(start) === DECLINED : !skipsArrays))
        break;
      previousStart = start;
    }
    endRow();
  }
  return finishRows(text, 0);
}
