import { BACKSLASH, QUOTE } from '../base/ascii.js';
import type { Batch } from '../batch/batch.js';
import { ByteWriter } from '../batch/bytes.js';
import { type Column, type Field, MISSING, NUMERAL, TEXT, UNICODE } from '../batch/column.js';
import type { Stage } from '../batch/stage.js';
import { writeJsonRows } from '../kernel/jobs/write.js';
import { type ColumnSettings, TableColumn } from '../table/columns/table-column.js';
import type { TableRun } from '../table/table-settings.js';
import { escapeUnsafe } from '../text/safe.js';
import type { WriteFormat } from './format.js';
import { withJsonTypes } from './typed.js';
import { UniqueNames } from './unique-names.js';

/** Writes a cell that is not missing as a JSON value. */
export function writeJsonValue(out: ByteWriter, column: Column, row: number): void {
  const { bytes, spans, tags } = column;
  const [start, end] = [spans[2 * row], spans[2 * row + 1]];
  const isString = column.kind(row) === TEXT || column.kind(row) === NUMERAL;
  let isVerbatim = !(tags[row] & UNICODE);
  for (let at = start; isString && isVerbatim && at < end; at++)
    isVerbatim = bytes[at] !== QUOTE && bytes[at] !== BACKSLASH;
  if (!isVerbatim) {
    out.text(escapeUnsafe(isString ? JSON.stringify(column.text(row)) : column.text(row)));
    return;
  }
  if (isString) out.byte(QUOTE);
  out.copy(bytes, start, end);
  if (isString) out.byte(QUOTE);
}

/** Serialises rows as JSON objects, keeping values exact. A second column called `name` gets the key `name_2`. */
export class JsonRows {
  private readonly keys = new Map<Field, Buffer>();
  private readonly names = new UniqueNames();

  constructor(private readonly labelOf: (field: Field) => string) {}

  private keyOf(field: Field, batch: Batch): Buffer {
    let key = this.keys.get(field);
    if (!key) {
      const name = this.names.take(this.labelOf(field), batch);
      key = Buffer.from(`,${escapeUnsafe(JSON.stringify(name))}:`);
      this.keys.set(field, key);
    }
    return key;
  }

  /** Returns the visible columns, each with the bytes that come before its values, such as `,"age":`. */
  labelled(batch: Batch): { cells: Column; label: Buffer }[] {
    return batch.columns.flatMap((cells) =>
      cells.field.hidden ? [] : { cells, label: this.keyOf(cells.field, batch) },
    );
  }

  /** Returns a function that writes one row of this batch as a JSON object. */
  writerFor(batch: Batch): (out: ByteWriter, row: number) => void {
    const columns = this.labelled(batch);
    return (out, row) => {
      let separator = '{';
      for (const { cells, label } of columns) {
        if (cells.tags[row] === MISSING) continue;
        out.text(separator);
        out.copy(label, 1);
        writeJsonValue(out, cells, row);
        separator = ',';
      }
      out.text(separator === '{' ? '{}' : '}');
    };
  }
}

/** Writes NDJSON or, if `asArray`, a single JSON array with one row on each line. */
class JsonWriter implements Stage<Batch, Buffer> {
  readonly keepsNothing = true;
  private readonly rows: JsonRows;
  private written = 0;
  private sawBatch = false;

  constructor(
    private readonly settings: ColumnSettings,
    private readonly run: Pick<TableRun, 'meanings' | 'kernel'>,
    private readonly asArray: boolean,
  ) {
    this.rows = new JsonRows((field) => new TableColumn(field, settings).label);
  }

  push(batch: Batch): Buffer[] {
    this.sawBatch = true;
    const typed = withJsonTypes(batch, this.settings.config, this.run.meanings);
    const bytes = writeJsonRows(this.run.kernel, this.rows.labelled(typed), this.asArray) ?? this.writeRows(typed);
    const opensArray = this.asArray && this.written === 0 && batch.rows > 0;
    this.written += batch.rows;
    return [opensArray ? Buffer.concat([Buffer.from('['), bytes.subarray(1)]) : bytes];
  }

  /** The fallback for the kernel's `writeJsonRows`. */
  private writeRows(batch: Batch): Buffer {
    const out = new ByteWriter(batch.textBytes);
    const writeRow = this.rows.writerFor(batch);
    for (let row = 0; row < batch.rows; row++) {
      if (this.asArray) out.text(',\n');
      writeRow(out, row);
      if (!this.asArray) out.text('\n');
    }
    return out.written();
  }

  end(): Buffer[] {
    return this.asArray && this.sawBatch ? [Buffer.from(this.written === 0 ? '[]\n' : '\n]\n')] : [];
  }
}

function jsonLikeOutput<Name extends string>(name: Name, extensions: string[]): WriteFormat<Name> {
  const stages: WriteFormat['stages'] = (settings, run) => [new JsonWriter(settings, run, name === 'json')];
  return { name, extensions, isData: true, isTyped: true, omitsMissing: true, stages };
}

export const ndjsonOutput = jsonLikeOutput('ndjson', ['.ndjson', '.jsonl']);
export const jsonOutput = jsonLikeOutput('json', ['.json']);
