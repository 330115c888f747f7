// Writes rows as CSV or TSV. The fallback is lib/write/delimited.ts.
import { COMMA, CR, EQUALS, LF, MINUS, PLUS, QUOTE, SPACE } from '../../../base/ascii';
import { BOOLEAN, KIND_MASK, MISSING, NULL, NUMBER, NUMERAL } from '../../constants/tags';
import { ask } from '../host';
import { byteAt, copy, DECLINED, equal, firstSetLane, intAt, VECTOR } from '../vector';
import { setSpareBytes, sourceAt, takeSpare } from './sources';

const APOSTROPHE = 0x27;
const AT_SIGN = 0x40;

/** False if text that starts here is certainly no formula. One may start with any space, or with a full-width sign. */
function mayBeFormula(start: i32): bool {
  const byte = byteAt(start);
  if (byte > AT_SIGN && byte < 0xc2) return false;
  if (byte < 0xc2) return byte <= SPACE || byte === EQUALS || byte === PLUS || byte === MINUS || byte === AT_SIGN;
  return (
    byte === 0xc2 || byte === 0xe1 || byte === 0xe2 || byte === 0xef || (byte === 0xe3 && byteAt(start + 1) === 0x80)
  );
}

/** Returns a bit for each byte that makes a field need quotes. `quote` is a quote for CSV, and the delimiter for TSV. */
function stopsIn(bytes: v128, delimiter: i32, quote: i32): i32 {
  const lineEnds = v128.or(equal(bytes, LF), equal(bytes, CR));
  return i8x16.bitmask(v128.or(lineEnds, v128.or(equal(bytes, delimiter), equal(bytes, quote))));
}

function needsQuotes(start: i32, length: i32, delimiter: i32): bool {
  const quote = delimiter === COMMA ? QUOTE : delimiter;
  for (let offset = 0; offset < length; offset += 2 * VECTOR) {
    const first = stopsIn(v128.load(start + offset), delimiter, quote);
    const stops = first | (stopsIn(v128.load(start + offset, VECTOR), delimiter, quote) << VECTOR);
    if (ctz(stops) < min(length - offset, 2 * VECTOR)) return true;
  }
  return byteAt(start) === QUOTE;
}

/** Copies text with each quote doubled. Returns the address after it, or `DECLINED`. */
function writeDoubling(start: i32, end: i32, target: i32): i32 {
  let to = target;
  for (let at = start; at < end; ) {
    const bytes = v128.load(at);
    const plain = min(firstSetLane(equal(bytes, QUOTE)), end - at);
    v128.store(to, bytes);
    to += plain;
    at += plain;
    if (plain === VECTOR || at === end) continue;
    if (!takeSpare(1)) return DECLINED;
    store<u16>(to, QUOTE | (QUOTE << 8));
    to += 2;
    at++;
  }
  return to;
}

/**
 * Writes the rows, and returns the address after the last, or `DECLINED` if quotes need more than `spare` bytes. If
 * `guardsFormulas`, it asks the TypeScript side whether a doubtful cell is a formula, by its column and row.
 */
export function writeDelimited(
  sources: i32,
  count: i32,
  rows: i32,
  delimiter: i32,
  guardsFormulas: bool,
  spare: i32,
  target: i32,
): i32 {
  setSpareBytes(spare);
  let to = target;
  for (let row = 0; row < rows; row++) {
    const line = to;
    for (let index = 0; index < count; index++) {
      const source = sourceAt(sources, index);
      const kind = byteAt(source.tags + row) & KIND_MASK;
      const start = source.text + intAt(source.spans, 2 * row);
      const length = intAt(source.spans, 2 * row + 1) - intAt(source.spans, 2 * row);
      if (kind === NUMBER || kind === BOOLEAN) {
        to = copy(start, length, to);
      } else if (kind === NULL) {
        if (!takeSpare(source.labelLength)) return DECLINED;
        to = copy(source.label, source.labelLength, to);
      } else if (kind !== MISSING && length > 0) {
        const isQuoted = needsQuotes(start, length, delimiter);
        const isGuarded = guardsFormulas && kind !== NUMERAL && mayBeFormula(start) && ask(index, row, 0) > 0;
        if (isQuoted || isGuarded) {
          if (!takeSpare(3)) return DECLINED;
          if (isQuoted) store<u8>(to++, QUOTE);
          if (isGuarded) store<u8>(to++, APOSTROPHE);
        }
        to = isQuoted ? writeDoubling(start, start + length, to) : copy(start, length, to);
        if (to === DECLINED) return DECLINED;
        if (isQuoted) store<u8>(to++, QUOTE);
      }
      store<u8>(to++, delimiter);
    }
    // The line feed takes the place of the last delimiter. An empty line gets `""`, or readers would skip it.
    if (to === line + 1) {
      store<u16>(line, QUOTE | (QUOTE << 8));
      to += 2;
    }
    store<u8>(to - 1, LF);
  }
  return to;
}
