// The twin is lib/read/logfmt/logfmt-reader.ts.
import { BACKSLASH, COMMA, EQUALS, QUOTE, SPACE } from '../../../base/ascii';
import { afterLineEnd, atMost, byteAt, DECLINED, equal, firstOf, VECTOR } from '../vector';
import { endOfField, fieldFlag, kindOf } from './fields';
import { addCell, beginRows, endRow, finishRows, hasRoomForRow, isKeyAt, rowStart, setFollower } from './rows';

/** Whether a value holds a control character, or a backslash, which may be an escape. */
function needsCare(start: i32, end: i32): bool {
  for (let at = start; at < end; at += VECTOR) {
    const bytes = v128.load(at);
    const first = firstOf(v128.or(equal(bytes, BACKSLASH), atMost(bytes, SPACE - 1)));
    if (first < VECTOR) return at + first < end;
  }
  return false;
}

/** A line of nothing but pairs, with one blank between them. Returns the next line. */
function scanLine(line: i32, keyBytes: i32): i32 {
  let at = line;
  let key = rowStart();
  while (true) {
    if (!isKeyAt(key.follower, at)) {
      let sign = at;
      while (byteAt(keyBytes + byteAt(sign))) sign++;
      if (sign === at || byteAt(sign) !== EQUALS || !setFollower(key, at, sign + 1 - at)) return DECLINED;
    }
    key = key.follower;
    at += key.length;

    const isQuoted = byteAt(at) === QUOTE;
    const start = at + <i32>isQuoted;
    const end = endOfField(start, isQuoted ? QUOTE : SPACE);
    if (needsCare(start, end) || (isQuoted ? byteAt(end) !== QUOTE : byteAt(end - 1) === COMMA)) return DECLINED;
    if (!addCell(key, kindOf(start, end, false) | fieldFlag, start, end)) return DECLINED;
    at = end + <i32>isQuoted;
    if (byteAt(at) !== SPACE) return afterLineEnd(at);
    at++;
  }
}

/** `keyBytes` tells of each byte whether a key may hold it. The keys are listed with their `=`. */
export function scanLogfmt(from: i32, limit: i32, mostRows: i32, keyBytes: i32): i32 {
  beginRows(limit, mostRows, 0);
  let end = from;
  let lines = 0;
  for (; hasRoomForRow(); lines++) {
    const next = scanLine(end, keyBytes);
    if (next === DECLINED) break;
    endRow();
    end = next;
  }
  return finishRows(end, lines);
}
