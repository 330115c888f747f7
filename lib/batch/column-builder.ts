import { ByteWriter } from './bytes.js';
import { Column, type Field, UNICODE } from './column.js';

/** Builds one column, writing its text into a new buffer. Any row that is not set is a missing cell. */
export class ColumnBuilder {
  readonly out: ByteWriter;
  private readonly spans: Int32Array;
  private readonly tags: Uint8Array;
  private originals: unknown[] | undefined;
  private cellStart = 0;

  /** `allocate` may supply the column's memory, zeroed and aligned to four bytes. */
  constructor(
    readonly field: Field,
    rows: number,
    expectedBytes = rows * 8,
    allocate?: (size: number) => Buffer,
  ) {
    const [spans, tags] = [allocate?.(rows * 8), allocate?.(rows)];
    this.out = new ByteWriter(allocate?.(expectedBytes) ?? expectedBytes);
    this.spans = spans ? new Int32Array(spans.buffer, spans.byteOffset, rows * 2) : new Int32Array(rows * 2);
    // A Buffer will not do for the tags, because its `slice` makes no copy.
    this.tags = tags ? new Uint8Array(tags.buffer, tags.byteOffset, rows) : new Uint8Array(rows);
  }

  /** Sets the cell of `row`. Its text is everything written to `out` since the previous cell. */
  close(row: number, tag: number): void {
    this.spans[2 * row] = this.cellStart;
    this.spans[2 * row + 1] = this.cellStart = this.out.length;
    this.tags[row] = tag;
  }

  /** Discards anything written to `out` since the previous cell. */
  restartCell(): void {
    this.out.length = this.cellStart;
  }

  setText(row: number, kind: number, text: string): void {
    this.close(row, this.out.text(text) ? kind : kind | UNICODE);
  }

  setOriginal(row: number, value: unknown): void {
    this.originals ??= new Array(this.tags.length);
    this.originals[row] = value;
  }

  setFrom(row: number, source: Column, sourceRow: number): void {
    this.out.copy(source.bytes, source.spans[2 * sourceRow], source.spans[2 * sourceRow + 1]);
    this.close(row, source.tags[sourceRow]);
    if (source.originals) this.setOriginal(row, source.originals[sourceRow]);
  }

  finish(): Column {
    return new Column(this.field, this.out.written(), this.spans, this.tags, this.originals);
  }
}

export function columnOfTexts(field: Field, kind: number, texts: readonly string[]): Column {
  const builder = new ColumnBuilder(field, texts.length);
  for (const [row, text] of texts.entries()) builder.setText(row, kind, text);
  return builder.finish();
}
