import { BACKSLASH, QUOTE } from '../base/ascii.js';
import type { Batch } from '../batch/batch.js';
import { ByteWriter } from '../batch/bytes.js';
import { type Column, type Field, MISSING, NUMERAL, TEXT, UNICODE } from '../batch/column.js';
import type { Stage } from '../batch/stage.js';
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
      key = Buffer.from(`${escapeUnsafe(JSON.stringify(name))}:`);
      this.keys.set(field, key);
    }
    return key;
  }

  /** Returns a function that writes one row of this batch as a JSON object. */
  writerFor(batch: Batch): (out: ByteWriter, row: number) => void {
    const columns = batch.columns.filter(({ field }) => !field.hidden);
    const keys = columns.map(({ field }) => this.keyOf(field, batch));
    return (out, row) => {
      let separator = '{';
      for (let at = 0; at < columns.length; at++) {
        if (columns[at].tags[row] === MISSING) continue;
        out.text(separator);
        out.copy(keys[at]);
        writeJsonValue(out, columns[at], row);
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
    private readonly run: Pick<TableRun, 'meanings'>,
    private readonly asArray: boolean,
  ) {
    this.rows = new JsonRows((field) => new TableColumn(field, settings).label);
  }

  push(batch: Batch): Buffer[] {
    this.sawBatch = true;
    const out = new ByteWriter(batch.textBytes);
    const writeRow = this.rows.writerFor(withJsonTypes(batch, this.settings.config, this.run.meanings));
    for (let row = 0; row < batch.rows; row++, this.written++) {
      if (this.asArray) out.text(this.written === 0 ? '[\n' : ',\n');
      writeRow(out, row);
      if (!this.asArray) out.text('\n');
    }
    return [out.written()];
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
