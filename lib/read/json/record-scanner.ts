import { CLOSE_BRACE, CLOSE_BRACKET, COMMA, isBlank, isLineEnd, OPEN_BRACE, OPEN_BRACKET } from '../../base/ascii.js';
import { Batch } from '../../batch/batch.js';
import { BatchBuilder } from '../../batch/batch-builder.js';
import type { Field } from '../../batch/column.js';
import { KIND_MASK, TEXT } from '../../batch/column.js';
import type { Fields } from '../../batch/fields.js';
import { VALUE_COLUMN } from '../contract.js';
import { findKey, followerOf, isKeyAt, lengthOf, NO_KEY, rankOf, setFollower, useKeysOf } from './key-table.js';
import { Pattern } from './pattern.js';
import { rewriteColumn } from './rewrite.js';
import { input, loadInput, mayBeSpace, REWRITE, ValueScanner } from './value-scanner.js';

/** A pattern that fits fewer records than this cost more to learn than it saved. */
const WORTH_LEARNING = 16;
const LONGEST_WAIT = 255;

/** Scans records into the rows of a batch. Each `record` is followed by `keep` or `drop`. */
export class RecordScanner extends ValueScanner {
  readonly builder: BatchBuilder;
  /** The columns of a record that is an array, as far as they have names. */
  itemFields: readonly Field[] = [];
  private fieldsKept: number;
  private tagsSeen = 0;
  private loadedBytes = 0;
  private readonly pattern = new Pattern();
  private patience = 0;
  private untilNextTry = 0;

  constructor(private readonly fields: Fields) {
    super();
    this.builder = new BatchBuilder(fields);
    this.fieldsKept = fields.list.length;
  }

  /** Takes over the workspaces, which another scanner may have used since this one last yielded. */
  load(bytes: Buffer): void {
    loadInput(bytes);
    this.loadedBytes = bytes.length;
    useKeysOf(this.fields);
  }

  /** An object's members go to the columns of their keys, an array's items to `1`, `2`, …, and a scalar to `value`. */
  record(at: number): number {
    this.fieldsKept = this.fields.list.length;
    if (input.bytes[at] === OPEN_BRACE) return this.members(at);
    return input.bytes[at] === OPEN_BRACKET ? this.items(at) : this.cell(this.fields.named(VALUE_COLUMN).rank, at);
  }

  /** A record that must be the last thing on its line. Returns the end of that line. */
  recordToLineEnd(start: number, limit: number): number {
    const { lines } = this;
    let end = this.record(start);
    if (end < 0) return end;
    if (this.lines !== lines) return this.fault(end, 'the end of the record');
    while (isBlank(input.bytes[end])) end++;
    return end === limit || isLineEnd(input.bytes[end]) ? end : this.fault(end, 'the end of the line');
  }

  /**
   * Having kept an object that spans `from` to `to` with what precedes it, keeps as many more as repeat its pattern, and
   * returns their end. Where records vary, it tries less and less often.
   */
  keepRepeats(from: number, to: number, largest: number): number {
    const { builder, pattern } = this;
    if (this.untilNextTry-- > 0 || !pattern.learn(builder, from, to)) return to;
    const rowsBefore = builder.rows;
    let at = to;
    // A record that is too large must not pass unnoticed, so the lane ends where one could.
    while (!builder.full && largest >= this.loadedBytes - at) {
      const end = pattern.match(at, this, builder);
      if (end < 0) break;
      at = end;
    }
    this.tagsSeen |= pattern.tagsSeen;
    pattern.tagsSeen = 0;
    this.patience = builder.rows - rowsBefore >= WORTH_LEARNING ? 0 : Math.min(LONGEST_WAIT, 2 * this.patience + 1);
    this.untilNextTry = this.patience;
    return at;
  }

  keep(): void {
    this.builder.endRow();
  }

  drop(): void {
    this.builder.dropRow();
    if (this.fields.list.length === this.fieldsKept) return;
    this.fields.truncate(this.fieldsKept);
    useKeysOf(undefined);
    useKeysOf(this.fields);
  }

  /** The rows kept so far, if there are any. */
  *flush(bytes: Buffer): Generator<Batch> {
    const batch = this.builder.finish(bytes);
    const rewrite = this.tagsSeen & REWRITE;
    this.tagsSeen = 0;
    if (batch.rows > 0) yield rewrite ? new Batch(batch.rows, batch.columns.map(rewriteColumn)) : batch;
  }

  private cell(rank: number, start: number): number {
    const end = this.value(start);
    if (end < 0) return end;
    const { tag } = this;
    const quote = (tag & KIND_MASK) === TEXT ? 1 : 0;
    this.tagsSeen |= tag;
    this.builder.add(rank, tag, start + quote, end - quote);
    return end;
  }

  private members(opening: number): number {
    const { bytes } = input;
    let at = opening + 1;
    if (mayBeSpace(bytes[at])) at = this.space(at);
    if (bytes[at] === CLOSE_BRACE) return at + 1;
    for (let previous = NO_KEY; ; ) {
      let key = followerOf(previous);
      if (isKeyAt(key, at)) {
        at += lengthOf(key);
      } else {
        const end = this.key(at);
        if (end < 0) return end;
        key = findKey(this.fields, at);
        setFollower(previous, key);
        at = end;
      }
      previous = key;

      if (mayBeSpace(bytes[at])) at = this.space(at);
      at = this.cell(rankOf(key), at);
      if (at < 0) return at;

      if (mayBeSpace(bytes[at])) at = this.space(at);
      if (bytes[at] !== COMMA) return bytes[at] === CLOSE_BRACE ? at + 1 : this.fault(at, '"," or "}"');
      at++;
      if (mayBeSpace(bytes[at])) at = this.space(at);
      if (bytes[at] === CLOSE_BRACE) return at + 1;
    }
  }

  private items(opening: number): number {
    for (let at = this.space(opening + 1), position = 1; ; position++) {
      if (input.bytes[at] === CLOSE_BRACKET) return at + 1;
      at = this.cell((this.itemFields[position - 1] ?? this.fields.named(`${position}`)).rank, at);
      if (at < 0) return at;
      at = this.space(at);
      if (input.bytes[at] !== COMMA) return input.bytes[at] === CLOSE_BRACKET ? at + 1 : this.fault(at, '"," or "]"');
      at = this.space(at + 1);
    }
  }
}
