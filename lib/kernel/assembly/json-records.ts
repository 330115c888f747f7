// JSON objects to rows. The twin is lib/read/json/record-scanner.ts.
import { BAR, CLOSE_BRACE, COLON, COMMA, OPEN_BRACE, QUOTE, SPACE } from '../../base/ascii';
import { KIND_MASK, NESTED, TEXT } from '../tags';
import { endOfField, fieldFlag } from './fields';
import {
  endOfNested,
  endOfScalar,
  endOfSpace,
  endOfString,
  isOpener,
  lineEnds,
  resetLineEnds,
  tag,
} from './json-values';
import { addCell, beginRows, endRow, finishRows, hasRoomForRow, isKeyAt, keyAt, rowStart, setFollower } from './rows';
import { afterLineEnd, byteAt, DECLINED, intAt, isBlank } from './vector';

/** The first token from `at` on, which as a rule is `expected` and right there. */
function tokenAt(at: i32, expected: i32): i32 {
  return byteAt(at) === expected ? at : endOfSpace(at);
}

function endOfRecord(opening: i32): i32 {
  let at = tokenAt(opening + 1, QUOTE);
  if (byteAt(at) === CLOSE_BRACE) return at + 1;
  let key = rowStart();
  while (true) {
    if (!isKeyAt(key.follower, at)) {
      const end = byteAt(at) === QUOTE ? endOfString(at) : DECLINED;
      if (end === DECLINED || !setFollower(key, at, end - at)) return DECLINED;
    }
    key = key.follower;
    at = tokenAt(at + key.length, COLON);
    if (byteAt(at) !== COLON) return DECLINED;

    const start = endOfSpace(at + 1);
    at = isOpener(byteAt(start)) ? endOfNested(start) : endOfScalar(start);
    const quote = <i32>(byteAt(start) === QUOTE);
    if (at === DECLINED || !addCell(key, tag, start + quote, at - quote)) return DECLINED;
    at = tokenAt(at, COMMA);
    if (byteAt(at) !== COMMA) return byteAt(at) === CLOSE_BRACE ? at + 1 : DECLINED;
    at = tokenAt(at + 1, QUOTE);
  }
}

/** The objects from `from` on, which have commas between them `inArray`. Returns the end of the last. */
export function scanJson(from: i32, limit: i32, mostRows: i32, inArray: bool, oneLineEach: bool): i32 {
  beginRows(limit, mostRows, 0);
  resetLineEnds();
  let end = from;
  let keptLineEnds = 0;
  for (let at = from; byteAt(at) === OPEN_BRACE && hasRoomForRow(); ) {
    const lineEndsBefore = lineEnds;
    at = endOfRecord(at);
    if (at === DECLINED || (oneLineEach && lineEnds > lineEndsBefore)) break;
    endRow();
    end = at;
    keptLineEnds = lineEnds;
    at = endOfSpace(at);
    if (inArray && byteAt(at) !== COMMA) break;
    if (inArray) at = endOfSpace(at + 1);
  }
  return finishRows(end, keptLineEnds);
}

function withoutLastBlanks(start: i32, from: i32): i32 {
  let end = from;
  while (end > start && isBlank(byteAt(end - 1))) end--;
  return end;
}

/** Lines with text before their record, which goes to the first column. The twin is lib/read/json/prefixed.ts. */
export function scanPrefixed(from: i32, limit: i32, mostRows: i32): i32 {
  beginRows(limit, mostRows, 1);
  resetLineEnds();
  let end = from;
  let lines = 0;
  for (; byteAt(end) > SPACE && hasRoomForRow(); lines++) {
    const record = endOfField(end, OPEN_BRACE);
    if (byteAt(record) !== OPEN_BRACE || byteAt(record + 1) !== QUOTE) break;
    let prefixEnd = withoutLastBlanks(end, record);
    if (prefixEnd > end && (byteAt(prefixEnd - 1) === BAR || byteAt(prefixEnd - 1) === COLON))
      prefixEnd = withoutLastBlanks(end, prefixEnd - 1);
    if (prefixEnd > end && !addCell(keyAt(0), TEXT | fieldFlag, end, prefixEnd)) break;
    const recordEnd = endOfRecord(record);
    const next = recordEnd === DECLINED || lineEnds > 0 ? DECLINED : afterLineEnd(recordEnd);
    if (next === DECLINED) break;
    endRow();
    end = next;
  }
  return finishRows(end, lines);
}

/** A row for each cell, with the members of those that are objects. It stops at an array, unless it `passesArrays`. */
export function scanMembers(text: i32, spans: i32, tags: i32, rows: i32, passesArrays: bool, spare: i32): i32 {
  beginRows(spare, rows, 0);
  for (let row = 0; hasRoomForRow(); row++) {
    const start = text + intAt(spans, 2 * row);
    const isNested = (byteAt(tags + row) & KIND_MASK) === NESTED;
    if (isNested && (byteAt(start) === OPEN_BRACE ? endOfRecord(start) === DECLINED : !passesArrays)) break;
    endRow();
  }
  return finishRows(text, 0);
}
