// Scans regular lines of logfmt, such as `level=info msg="hello"`. The fallback is lib/read/logfmt/logfmt-reader.ts.
import { BACKSLASH, COMMA, EQUALS, QUOTE, SPACE } from '../../../base/ascii';
import { afterLineEnd, atMost, byteAt, DECLINED, equal, firstSetLane, VECTOR } from '../vector';
import { endOfField, fieldUnicodeFlag, kindOf } from './fields';
import { addCell, beginRows, endRow, finishRows, hasRoomForRow, isKeyAt, rowStart, setFollower } from './rows';

/** True if a value contains a control character, or a backslash, which may start an escape. */
function needsFallback(start: i32, end: i32): bool {
  for (let at = start; at < end; at += VECTOR) {
    const bytes = v128.load(at);
    const first = firstSetLane(v128.or(equal(bytes, BACKSLASH), atMost(bytes, SPACE - 1)));
    if (first < VECTOR) return at + first < end;
  }
  return false;
}

/**
 * Adds the cells of one line, and returns the address of the next line. Returns `DECLINED` unless the line consists
 * only of `key=value` pairs separated by single spaces.
 */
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
    if (needsFallback(start, end) || (isQuoted ? byteAt(end) !== QUOTE : byteAt(end - 1) === COMMA)) return DECLINED;
    if (!addCell(key, kindOf(start, end, false) | fieldUnicodeFlag, start, end)) return DECLINED;
    at = end + <i32>isQuoted;
    if (byteAt(at) !== SPACE) return afterLineEnd(at);
    at++;
  }
}

/**
 * Scans lines until one needs the fallback or the batch is full, and returns the address where it stopped. `keyBytes`
 * has a flag per byte value, set if a key may contain that byte. The recorded key names include their `=`.
 */
export function scanLogfmt(from: i32, limit: i32, maxRows: i32, keyBytes: i32): i32 {
  beginRows(limit, maxRows, 0);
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
