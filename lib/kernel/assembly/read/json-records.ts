// JSON objects to rows. The twin is lib/read/json/record-scanner.ts.
import { BAR, CLOSE_BRACE, COLON, COMMA, OPEN_BRACE, QUOTE, SPACE } from '../../../base/ascii';
import { KIND_MASK, NESTED, TEXT } from '../../constants/tags';
import { afterLineEnd, byteAt, DECLINED, intAt, isBlank, isSame } from '../vector';
import { endOfField, fieldFlag } from './fields';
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

/** Finds the key after `previous`, whose value ends at `from`, and what lies between their values. */
function learnGap(previous: Key, from: i32, name: i32): bool {
  const nameEnd = byteAt(name) === QUOTE ? endOfString(name) : DECLINED;
  if (nameEnd === DECLINED || !setFollower(previous, name, nameEnd - name)) return false;
  const colon = endOfSpace(nameEnd);
  if (byteAt(colon) !== COLON) return false;
  previous.gap = from;
  previous.gapLength = endOfSpace(colon + 1) - from;
  return true;
}

function endOfRecord(opening: i32): i32 {
  let at = opening;
  let key = rowStart();
  while (true) {
    let start = at + key.gapLength;
    if (byteAt(start) > SPACE && isSame(key.gap, at, key.gapLength)) {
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

/** The objects from `from` on, which have commas between them `inArray`. Returns the end of the last. */
export function scanJson(from: i32, limit: i32, mostRows: i32, inArray: bool, oneLineEach: bool): i32 {
  beginRows(limit, mostRows, 0);
  setLineEnds(0);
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
  setLineEnds(0);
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

/**
 * A row for each cell, with the members of those that are objects. It stops at an array, unless it `passesArrays`; and at
 * an object that lies before the last, since the text of a run is from its first cell to its last.
 */
export function scanMembers(text: i32, spans: i32, tags: i32, rows: i32, passesArrays: bool, spare: i32): i32 {
  beginRows(spare, rows, 0);
  for (let row = 0, latest = 0; hasRoomForRow(); row++) {
    if ((byteAt(tags + row) & KIND_MASK) === NESTED) {
      const start = text + intAt(spans, 2 * row);
      if (start < latest || (byteAt(start) === OPEN_BRACE ? endOfRecord(start) === DECLINED : !passesArrays)) break;
      latest = start;
    }
    endRow();
  }
  return finishRows(text, 0);
}
