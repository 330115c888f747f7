import { isUtf8 } from 'node:buffer';
import type { Data } from 'apache-arrow';
import { BATCH_CELLS, BATCH_ROWS, Batch } from '../../batch/batch.js';
import { isPrintableAscii } from '../../batch/bytes.js';
import { Column, type Field, NULL, TEXT, UNICODE } from '../../batch/column.js';
import { ColumnBuilder } from '../../batch/column-builder.js';
import { Damage } from '../contract.js';
import { bufferOf, damaged, TYPE, type Values, ValuesFactory } from './values.js';

/** The first slice is small, to learn how large rows are; later ones aim at this many bytes. */
const SLICE_BYTES = 1 << 20;
const FIRST_SLICE_ROWS = 4;

function convert(field: Field, values: Values, from: number, to: number): Column {
  const builder = new ColumnBuilder(field, to - from);
  for (let index = from; index < to; index++) {
    const kind = values.kind(index);
    builder.setText(index - from, kind, kind === NULL ? 'null' : values.text(index));
  }
  return builder.finish();
}

/** Strings without nulls already are spans. Gives nothing where they need the closer look that `convert` takes. */
function stringSpans(field: Field, data: Data, from: number, to: number, largest: number): Column | undefined {
  if ((data.type.typeId !== TYPE.Utf8 && data.type.typeId !== TYPE.LargeUtf8) || data.nullBitmap?.length)
    return undefined;
  const first = Number(data.valueOffsets[from]);
  const last = Number(data.valueOffsets[to]);
  if (!(first >= 0 && first <= last && last <= data.values.length && last - first <= largest)) return undefined;
  const bytes = bufferOf(data.values).subarray(first, last);
  if (!isUtf8(bytes)) return undefined;
  const spans = new Int32Array(2 * (to - from));
  const tags = new Uint8Array(to - from);
  for (let row = 0, start = 0; row < to - from; row++) {
    const end = Number(data.valueOffsets[from + row + 1]) - first;
    const splitsACharacter = (bytes[start] & 0xc0) === 0x80;
    if (end < start || end > bytes.length || splitsACharacter) return undefined;
    tags[row] = isPrintableAscii(bytes, start, end) ? TEXT : TEXT | UNICODE;
    spans[2 * row] = start;
    spans[2 * row + 1] = start = end;
  }
  return new Column(field, bytes, spans, tags);
}

/** Turns Arrow record batches, of whatever size, into batches of the usual size. */
export class ArrowConverter {
  private readonly factory: ValuesFactory;
  private sliceRows = FIRST_SLICE_ROWS;
  private reportedInvalidText = false;

  constructor(private readonly maxRecordSize: number) {
    this.factory = new ValuesFactory(maxRecordSize);
  }

  *batches(fields: readonly Field[], arrays: readonly Data[], rows: number): Generator<Batch | Damage> {
    if (rows < 0 || arrays.some(({ length }) => length !== rows))
      throw damaged('the columns of a batch differ in length');
    const values = arrays.map((data) => this.factory.of(data));
    const mostRows = Math.min(BATCH_ROWS, Math.ceil(BATCH_CELLS / fields.length));
    for (let from = 0; from < rows; ) {
      const to = Math.min(rows, from + Math.min(this.sliceRows, mostRows));
      const columns = fields.map(
        (field, at) =>
          stringSpans(field, arrays[at], from, to, this.maxRecordSize) ?? convert(field, values[at], from, to),
      );
      const batch = new Batch(to - from, columns);
      this.sliceRows = Math.ceil((batch.rows * SLICE_BYTES) / (batch.textBytes + 1));
      from = to;
      yield batch;
    }
    if (this.factory.sawInvalidText && !this.reportedInvalidText) {
      this.reportedInvalidText = true;
      yield new Damage('an Arrow string is not valid UTF-8; its bad bytes are shown as \ufffd');
    }
  }
}
