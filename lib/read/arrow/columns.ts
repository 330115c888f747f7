// Converts Arrow arrays to the columns of ttable's batches.
import { isUtf8 } from 'node:buffer';
import { Failure, reasonOf } from '../../base/failure.js';
import { BATCH_CELLS, BATCH_ROWS, Batch } from '../../batch/batch.js';
import { isPrintableAscii } from '../../batch/bytes.js';
import { Column, type Field, NULL, TEXT, UNICODE } from '../../batch/column.js';
import { ColumnBuilder } from '../../batch/column-builder.js';
import type { Kernel } from '../../kernel/kernel.js';
import { BadRecord, ReadFailure } from '../contract.js';
import { skippedRows } from '../shared/row-ends.js';
import { type ArrowArray, type ArrowField, bufferOf, EXTENSION_KEY, Malformed, offsetsOf, TYPE } from './arrays.js';
import { DictionaryFormatter } from './dictionary-formatter.js';
import { kernelColumn } from './kernel-column.js';
import type { Values } from './scalars.js';
import { ValuesFactory, writeValue } from './values.js';

/**
 * The target size of a batch's text. The first batch has only `FIRST_SLICE_ROWS` rows, to measure how large rows are.
 */
const SLICE_BYTES = 1 << 20;
const FIRST_SLICE_ROWS = 4;
/**
 * A batch ends early once one column has this much text. Rows can suddenly become far larger without the input growing,
 * as when many keys refer to one long dictionary value.
 */
const MAX_COLUMN_BYTES = 8 * SLICE_BYTES;

/** Builds a column from rows `from` to `to`. It has fewer rows if it reaches `MAX_COLUMN_BYTES`. */
function convert(field: Field, values: Values, from: number, to: number): Column {
  const builder = new ColumnBuilder(field, to - from);
  const { out } = builder;
  for (let index = from; index < to; index++) {
    if (out.length > MAX_COLUMN_BYTES) return builder.finish().slice(0, index - from);
    const kind = values.kind(index);
    if (kind === NULL) builder.setText(index - from, kind, 'null');
    else builder.close(index - from, writeValue(values, index, out) ? kind : kind | UNICODE);
  }
  return builder.finish();
}

/**
 * Builds a column that points straight into a string array's buffer, without copying. Returns undefined if `convert` is
 * needed: for other types, nulls, bad offsets, invalid UTF-8, or more than `maxBytes` of text.
 */
function stringSpans(field: Field, array: ArrowArray, from: number, to: number, maxBytes: number): Column | undefined {
  if ((array.type.typeId !== TYPE.Utf8 && array.type.typeId !== TYPE.LargeUtf8) || array.nullBitmap?.length)
    return undefined;
  const [offsets, all] = [offsetsOf(array), bufferOf(array.values)];
  const first = Number(offsets[from]);
  const last = Number(offsets[to]);
  if (!(first >= 0 && first <= last && last <= all.length && last - first <= maxBytes)) return undefined;
  const bytes = all.subarray(first, last);
  if (!isUtf8(bytes)) return undefined;
  const spans = new Int32Array(2 * (to - from));
  const tags = new Uint8Array(to - from);
  for (let row = 0, start = 0; row < to - from; row++) {
    const end = Number(offsets[from + row + 1]) - first;
    const splitsACharacter = (bytes[start] & 0xc0) === 0x80;
    if (end < start || end > bytes.length || splitsACharacter) return undefined;
    tags[row] = isPrintableAscii(bytes, start, end) ? TEXT : TEXT | UNICODE;
    spans[2 * row] = start;
    spans[2 * row + 1] = start = end;
  }
  return new Column(field, bytes, spans, tags);
}

/**
 * Yields `items`, and rethrows any error other than a `Failure` as "the FORMAT data is damaged". Decoders throw all
 * kinds of errors on corrupt bytes.
 */
export function* withFormatErrors<T>(format: string, items: Iterable<T>): Generator<T> {
  try {
    yield* items;
  } catch (error) {
    throw error instanceof Failure ? error : new ReadFailure(`the ${format} data is damaged: ${reasonOf(error)}`);
  }
}

/** Converts Arrow record batches of any size to batches of ttable's usual size. */
export class ArrowConverter {
  private readonly factory: ValuesFactory;
  private readonly formatters = new WeakMap<ArrowField, { part: ArrowArray; formatter: DictionaryFormatter }>();
  /** How many rows make about `SLICE_BYTES` of text, judging by the previous batch. */
  private fittingRows = FIRST_SLICE_ROWS;
  private reportedInvalidText = false;

  /** `noun` names a string in the message about invalid UTF-8. */
  constructor(
    private readonly kernel: Kernel,
    private readonly maxRecordSize: number,
    private readonly noun = 'an Arrow string',
  ) {
    this.factory = new ValuesFactory(maxRecordSize);
  }

  /** Returns how many rows the next batch should have. */
  sliceRows(columns: number): number {
    return Math.min(this.fittingRows, BATCH_ROWS, Math.ceil(BATCH_CELLS / columns));
  }

  /**
   * Returns the cached formatter for an array's dictionary, or undefined unless it has a dictionary of exactly one
   * part.
   */
  private formatterOf({ dictionary }: ArrowArray, field: ArrowField): DictionaryFormatter | undefined {
    if (dictionary?.data.length !== 1) return undefined;
    const [part] = dictionary.data;
    const known = this.formatters.get(field);
    const formatter =
      known?.part === part ? known.formatter : new DictionaryFormatter(this.factory.of(part, field), part.length);
    this.formatters.set(field, { part, formatter });
    return formatter;
  }

  /** Converts `rows` rows. Those in the range `unused` are only counted. */
  *batches(
    fields: readonly Field[],
    schema: readonly ArrowField[],
    arrays: readonly ArrowArray[],
    rows: number,
    unused: readonly [from: number, to: number] = [rows, rows],
  ): Generator<Batch | BadRecord> {
    if (rows < 0 || arrays.some(({ length }) => length !== rows))
      throw new Malformed('the columns of a batch differ in length');
    const values = arrays.map((array, at) => this.factory.of(array, schema[at]));
    for (let from = 0; from < rows; ) {
      if (from === unused[0]) {
        yield* skippedRows(unused[1] - from);
        from = unused[1];
        if (from === rows) break;
      }
      let to = Math.min(from < unused[0] ? unused[0] : rows, from + this.sliceRows(fields.length));
      const columns = fields.map((field, at) => {
        const isPlain = !schema[at].metadata?.has(EXTENSION_KEY);
        const column =
          (isPlain && stringSpans(field, arrays[at], from, to, this.maxRecordSize)) ||
          kernelColumn(
            this.kernel,
            field,
            arrays[at],
            schema[at],
            [from, to],
            Math.min(MAX_COLUMN_BYTES, this.maxRecordSize),
          ) ||
          this.formatterOf(arrays[at], schema[at])?.column(field, arrays[at], from, to, MAX_COLUMN_BYTES) ||
          convert(field, values[at], from, to);
        to = from + column.rows;
        return column;
      });
      const trimmed = columns.map((column) => (column.rows > to - from ? column.slice(0, to - from) : column));
      const batch = new Batch(to - from, trimmed);
      this.fittingRows = Math.ceil((batch.rows * SLICE_BYTES) / (batch.textBytes + 1));
      from = to;
      yield batch;
    }
    if (this.factory.sawInvalidText && !this.reportedInvalidText) {
      this.reportedInvalidText = true;
      yield new BadRecord(`${this.noun} is not valid UTF-8; its bad bytes are shown as \ufffd`);
    }
  }
}
