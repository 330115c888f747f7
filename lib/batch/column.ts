import { KIND_MASK, MISSING, NUMBER, NUMERAL, UNICODE } from '../kernel/constants/tags.js';
import type { CellList } from '../kernel/jobs/cells.js';

export * from '../kernel/constants/tags.js';

export function isNumeric(kind: number): boolean {
  return kind === NUMBER || kind === NUMERAL;
}

/** A bit for each kind. */
export function kindsAmong(tags: Uint8Array): number {
  let kinds = 0;
  for (let row = 0; row < tags.length; row++) kinds |= 1 << (tags[row] & KIND_MASK);
  return kinds;
}

/** A column's identity along a stream. Two fields may share a name; stages tell them apart by reference. */
export interface Field {
  readonly name: string;
  /** Columns are shown in rising order of rank. */
  readonly rank: number;
  /** Named by a header, a schema or the user, and so shown even while it has no cells. */
  declared?: boolean;
  /** Carried along for a later stage, and never shown. */
  readonly hidden?: boolean;
  /** A copy of what lies at a path inside another column: to carry a meaning, or to be shown in place of its `parent`. */
  readonly isDerived?: boolean;
  readonly parent?: Field;
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/**
 * The cells of one field in one batch. Row `r` is the valid UTF-8 in `bytes` from `spans[2r]` to `spans[2r + 1]`, and
 * `tags[r]` says what it is. Every value is there as text: a number as written, null as `null`, a missing cell empty.
 */
export class Column {
  constructor(
    readonly field: Field,
    readonly bytes: Buffer,
    readonly spans: Int32Array,
    readonly tags: Uint8Array,
    /** The values that a program passed in, kept for its callbacks. */
    readonly originals?: readonly unknown[],
  ) {}

  static of(field: Field, { bytes, spans, tags }: CellList): Column {
    return new Column(field, bytes, spans, tags);
  }

  static missing(field: Field, rows: number): Column {
    return new Column(field, Buffer.alloc(0), new Int32Array(rows * 2), new Uint8Array(rows));
  }

  get rows(): number {
    return this.tags.length;
  }

  /** Every bit that is set in some tag. */
  get allTags(): number {
    let all = 0;
    for (let row = 0; row < this.tags.length; row++) all |= this.tags[row];
    return all;
  }

  kind(row: number): number {
    return this.tags[row] & KIND_MASK;
  }

  text(row: number): string {
    const encoding = this.tags[row] & UNICODE ? 'utf8' : 'latin1';
    return this.bytes.toString(encoding, this.spans[2 * row], this.spans[2 * row + 1]);
  }

  /** The first row that has a cell, or -1. */
  firstPresent(): number {
    return this.tags.findIndex((tag) => tag !== MISSING);
  }

  as(field: Field): Column {
    return new Column(field, this.bytes, this.spans, this.tags, this.originals);
  }

  slice(from: number, to: number): Column {
    const { field, bytes, spans, tags, originals } = this;
    return new Column(
      field,
      bytes,
      spans.subarray(2 * from, 2 * to),
      tags.subarray(from, to),
      originals?.slice(from, to),
    );
  }
}
