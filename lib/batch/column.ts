import { KIND_MASK, MISSING, NUMBER, NUMERAL, UNICODE } from '../kernel/constants/tags.js';
import type { CellList } from '../kernel/jobs/cells.js';

export * from '../kernel/constants/tags.js';

export function isNumeric(kind: number): boolean {
  return kind === NUMBER || kind === NUMERAL;
}

/** Below this many rows, a loop over the tags is faster than a native comparison. */
const MIN_COMPARED_ROWS = 256;

/** True if there are many items and all are the same, as the tags of most columns are. That is so if each equals the next. */
export function isUniform(items: Uint8Array | Int32Array): boolean {
  if (items.length < MIN_COMPARED_ROWS) return false;
  const [bytes, size] = [new Uint8Array(items.buffer, items.byteOffset, items.byteLength), items.BYTES_PER_ELEMENT];
  return Buffer.compare(bytes.subarray(size), bytes.subarray(0, -size)) === 0;
}

/** Returns the set of cell kinds that occur in `tags`, as a bit mask in which `1 << kind` is set for each. */
export function kindsAmong(tags: Uint8Array): number {
  if (isUniform(tags)) return 1 << (tags[0] & KIND_MASK);
  let kinds = 0;
  for (let row = 0; row < tags.length; row++) kinds |= 1 << (tags[row] & KIND_MASK);
  return kinds;
}

/**
 * Identifies a column across all the batches of a stream. Two fields may have the same name, so stages compare fields
 * by reference.
 */
export interface Field {
  readonly name: string;
  /** The column's position: columns are shown in ascending order of rank. */
  readonly rank: number;
  /** True if a header, a schema or the user named the column. A declared column is shown even if it has no cells. */
  declared?: boolean;
  /** True if the column is never shown, and is carried only for a later stage to use. */
  readonly hidden?: boolean;
  /**
   * True if the column is not in the input itself, but holds values copied from a path inside another column, such as
   * `user.id`. It is either hidden, to carry those values' meaning, or shown in place of `parent`.
   */
  readonly isDerived?: boolean;
  /** For a derived column that is shown, the column of nested values that it was extracted from. */
  readonly parent?: Field;
  /** True for a column that was added in the viewer. It has no say in a log's roles, which are read before `--add`. */
  readonly isComputed?: boolean;
  /** For a column that comes from `name=value` folders, its value in every file, including those that are not read. */
  partition?: Column;
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/**
 * The cells of one field in one batch. The text of row `r` is the valid UTF-8 in `bytes` from `spans[2r]` up to
 * `spans[2r + 1]`, and `tags[r]` holds its kind and flags. Every value is stored as text: a number exactly as it was
 * written, null as `null`, and a missing cell as an empty span.
 */
export class Column {
  constructor(
    readonly field: Field,
    readonly bytes: Buffer,
    readonly spans: Int32Array,
    readonly tags: Uint8Array,
    /**
     * The JavaScript values that a library caller passed in, by row. They are kept to pass to the caller's callbacks.
     */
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

  /** The bitwise OR of all the cells' tags. */
  get allTags(): number {
    const { tags } = this;
    const view = viewOf(tags);
    let [all, row] = [0, 0];
    for (; row + 4 <= tags.length; row += 4) all |= view.getInt32(row);
    for (; row < tags.length; row++) all |= tags[row];
    return (all | (all >> 8) | (all >> 16) | (all >> 24)) & 0xff;
  }

  get maxCellBytes(): number {
    const { spans } = this;
    let most = 0;
    for (let at = 0; at < spans.length; at += 2) most = Math.max(most, spans[at + 1] - spans[at]);
    return most;
  }

  kind(row: number): number {
    return this.tags[row] & KIND_MASK;
  }

  text(row: number): string {
    const encoding = this.tags[row] & UNICODE ? 'utf8' : 'latin1';
    return this.bytes.toString(encoding, this.spans[2 * row], this.spans[2 * row + 1]);
  }

  /** Returns the first row whose cell is not missing, or -1 if all are missing. */
  firstPresent(): number {
    return this.tags.findIndex((tag) => tag !== MISSING);
  }

  as(field: Field): Column {
    return new Column(field, this.bytes, this.spans, this.tags, this.originals);
  }

  slice(from: number, to: number): Column {
    const [spans, tags] = [this.spans.subarray(2 * from, 2 * to), this.tags.subarray(from, to)];
    return new Column(this.field, this.bytes, spans, tags, this.originals?.slice(from, to));
  }
}

/** Returns the length of a cell's text in bytes. */
export function lengthAt({ spans }: Column, row: number): number {
  return spans[2 * row + 1] - spans[2 * row];
}
