import { countLineEnds, DOT, isDigit, LOWER_CASE, LOWER_E, QUOTE, ZERO } from '../../base/ascii.js';
import type { BatchBuilder } from '../../batch/batch-builder.js';
import { BOOLEAN, KIND_MASK, NUMBER, TEXT } from '../../batch/column.js';
import { createWorkspace } from '../../batch/workspace.js';
import { endOfPlainText, input, type ValueScanner } from './value-scanner.js';

/**
 * The scanner's fast lane. In most input, all that lies between one value and the next (the key, the punctuation, the
 * blanks) is the same from record to record. A pattern holds those gaps, learnt from a record that the scanner has
 * checked, so the next record needs only its gaps compared and its values scanned.
 *
 * `gaps` holds an entry for each value, and a last one for the end of the record: the rank of the value's field, and the
 * start and length of the gap before it. The bytes of the gaps come after the entries.
 */
const gaps = createWorkspace(1 << 18);
const ENTRY = 3;
const MOST_VALUES = 1024;
const BYTES_AT = 4 * ENTRY * (MOST_VALUES + 1);
const WORD = 8;

/** Words are compared as doubles, which is exact because no eight bytes of UTF-8 are a NaN and no gap holds zeros. */
function isGapAt(entry: number, at: number): boolean {
  const start = gaps.ints[entry + 1];
  const length = gaps.ints[entry + 2];
  if (length < 4) {
    for (let i = 0; i < length; i++) if (input.bytes[(at + i) | 0] !== gaps.bytes[(start + i) | 0]) return false;
    return true;
  }
  if (length <= WORD) {
    const last = (length - 4) | 0;
    return (
      input.view.getInt32(at, true) === gaps.view.getInt32(start, true) &&
      input.view.getInt32((at + last) | 0, true) === gaps.view.getInt32((start + last) | 0, true)
    );
  }
  const last = (length - WORD) | 0;
  for (let i = 0; i < last; i = (i + WORD) | 0) {
    if (input.view.getFloat64((at + i) | 0, true) !== gaps.view.getFloat64((start + i) | 0, true)) return false;
  }
  return input.view.getFloat64((at + last) | 0, true) === gaps.view.getFloat64((start + last) | 0, true);
}

/** The end of a number of the form `123` or `12.5`, or `start` for any other value. */
function endOfPlainNumber(start: number): number {
  let at = start;
  while (isDigit(input.bytes[at])) at = (at + 1) | 0;
  if (at === start || (input.bytes[start] === ZERO && at > ((start + 1) | 0))) return start;
  if (input.bytes[at] === DOT && isDigit(input.bytes[(at + 1) | 0])) {
    do at = (at + 1) | 0;
    while (isDigit(input.bytes[at]));
  }
  return (input.bytes[at] | LOWER_CASE) === LOWER_E ? start : at;
}

export class Pattern {
  /** The flags of the values scanned so far. */
  tagsSeen = 0;
  private values = 0;
  private lineEnds = 0;

  /**
   * Learns from the builder's last row, an object that spans `from` to `to` together with what precedes it. The pattern
   * holds until the builder's batch is finished.
   */
  learn(builder: BatchBuilder, from: number, to: number): boolean {
    const cells = builder.lastRow();
    this.values = this.lineEnds = 0;
    if (cells.length === 0 || cells.length > MOST_VALUES) return false;
    let used = BYTES_AT;
    let gapStart = from;
    for (const [index, { rank, tag, start, end }] of [
      ...cells,
      { rank: 0, tag: BOOLEAN, start: to, end: to },
    ].entries()) {
      const quote = (tag & KIND_MASK) === TEXT ? 1 : 0;
      const length = start - quote - gapStart;
      if (used + length > gaps.bytes.length) return false;
      gaps.ints.set([rank, used, length], index * ENTRY);
      used += input.bytes.copy(gaps.bytes, used, gapStart, gapStart + length);
      this.lineEnds += countLineEnds(input.bytes, gapStart, gapStart + length);
      gapStart = end + quote;
    }
    this.values = cells.length;
    return true;
  }

  /** Adds the record at `from` to the builder and returns its end; or returns -1, having changed nothing. */
  match(from: number, scanner: ValueScanner, builder: BatchBuilder): number {
    const { values } = this;
    const { lines } = scanner;
    let at = from | 0;
    let index = 0;
    for (; index < values && isGapAt(index * ENTRY, at); index++) {
      const rank = gaps.ints[index * ENTRY];
      const start = (at + gaps.ints[index * ENTRY + 2]) | 0;
      const quote = input.bytes[start] === QUOTE ? 1 : 0;
      let tag = quote ? TEXT : NUMBER;
      at = quote ? (endOfPlainText((start + 1) | 0) + 1) | 0 : endOfPlainNumber(start);
      if (quote ? input.bytes[(at - 1) | 0] !== QUOTE : at === start) {
        at = scanner.value(start) | 0;
        if (at < 0) break;
        tag = scanner.tag;
        this.tagsSeen |= tag;
      }
      builder.propose(index, rank, tag, (start + quote) | 0, (at - quote) | 0);
    }
    // Where the pattern is one line, a record of several is for the general scanner to judge.
    if (index < values || (scanner.lines !== lines && this.lineEnds <= 1) || !isGapAt(values * ENTRY, at)) {
      scanner.lines = lines;
      return -1;
    }
    builder.accept(values);
    scanner.lines += this.lineEnds;
    return at + gaps.ints[values * ENTRY + 2];
  }
}
