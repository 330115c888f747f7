// The columns that `name=value` folders give to the files below them, as Hive, Spark and DuckDB write them.
import { isUtf8 } from 'node:buffer';
import { normalize, sep } from 'node:path';
import { Batch, byRank } from '../batch/batch.js';
import { Column, type Field, NULL, NUMBER, TEXT } from '../batch/column.js';
import { ColumnBuilder } from '../batch/column-builder.js';
import { cut } from '../text/cut.js';
import { kindOfText } from '../value/number/numerals.js';
import { readInstant } from '../value/time/instants.js';

/** Hive's name for null, and that of DuckDB before 1.5. */
const NULL_NAMES = ['__HIVE_DEFAULT_PARTITION__', 'NULL'];
/** Partition columns come after those of the files, and before those of `--add`. */
const FIRST_RANK = 2 ** 23;
const MAX_EXCERPT_WIDTH = 40;

type PathValues = ReadonlyMap<string, string | null>;

/** Decodes each run of `%XX` that is UTF-8. Any other `%` stands for itself. */
function percentDecoded(text: string): string {
  return text.replace(/(?:%[\da-f]{2})+/gi, (run) => {
    const bytes = Buffer.from(run.replaceAll('%', ''), 'hex');
    return isUtf8(bytes) ? bytes.toString() : run;
  });
}

/** Returns the values that the folders of a path give. If a name is repeated, the deepest folder decides. */
export function valuesInPath(path: string): PathValues {
  const values = new Map<string, string | null>();
  for (const folder of normalize(path).split(sep).slice(0, -1)) {
    const [, name, value] = /^([^=]+)=([^=]*)$/.exec(folder) ?? [];
    if (name) values.set(percentDecoded(name), NULL_NAMES.includes(value) ? null : percentDecoded(value));
  }
  return values;
}

/** Returns a column of these values. They are numbers only if all are plain integers, so `00501` stays as it is. */
function columnOfValues(field: Field, values: readonly (string | null | undefined)[]): Column {
  const areIntegers = values.every((value) => typeof value !== 'string' || /^(?:0|-?[1-9]\d*)$/.test(value));
  const builder = new ColumnBuilder(field, values.length);
  for (const [row, value] of values.entries()) {
    if (value === null) builder.setText(row, NULL, 'null');
    else if (value !== undefined) builder.setText(row, areIntegers ? NUMBER : value ? kindOfText(value) : TEXT, value);
  }
  return builder.finish();
}

/** The partition values of all the files of a run. */
export class Partitions {
  /** A row for each file, with a missing cell where its path lacks a name. */
  readonly table: Batch;
  private readonly rows = new Map<string, number>();

  constructor(paths: readonly string[]) {
    const values = paths.map(valuesInPath);
    const names = [...new Set(values.flatMap((own) => [...own.keys()]))];
    const columns = names.map((name, at) => {
      const field: Field = { name, rank: FIRST_RANK + at };
      field.partition = columnOfValues(
        field,
        values.map((own) => own.get(name)),
      );
      return field.partition;
    });
    this.table = new Batch(paths.length, columns);
    for (const [row, path] of paths.entries()) this.rows.set(path, row);
  }

  rowOf(path: string): number | undefined {
    return this.rows.get(path);
  }
}

/** Returns a column that has the cell `row` of `source` in each of its rows. */
function repeated(field: Field, source: Column, row: number, rows: number): Column {
  const cell = source.bytes.subarray(source.spans[2 * row], source.spans[2 * row + 1]);
  const spans = new Int32Array(2 * rows);
  for (let at = 0; at < spans.length; at++) spans[at] = ((at + 1) >> 1) * cell.length;
  const bytes = Buffer.alloc(rows * cell.length, cell.length > 0 ? cell : 0);
  return new Column(field, bytes, spans, new Uint8Array(rows).fill(source.tags[row]));
}

/** Returns the first value of a column that is more than another spelling of `value`. */
function firstOtherThan(value: string, column: Column): string | undefined {
  let same = value;
  for (let row = 0; row < column.rows; row++) {
    const text = column.kind(row) > NULL ? column.text(row) : '';
    if (text === '' || text === same) continue;
    const instant = readInstant(text)?.plain;
    if (Number(text) !== Number(value) && !(instant && Number(instant) === Number(readInstant(value)?.plain)))
      return text;
    same = text;
  }
  return undefined;
}

/**
 * Adds the partition columns to the batches of one reader. If a file has a column of the same name, the path's value
 * replaces it, as in DuckDB. A filter can therefore judge a file by its path alone.
 */
export class PartitionColumns {
  private readonly fields = new Map<string, Field>();
  /** The names for which a file has been reported to disagree with its path. */
  private readonly noted = new Set<string>();

  constructor(
    private readonly partitions: Partitions,
    private readonly note: (message: string) => void,
  ) {}

  addTo(batch: Batch, path: string): Batch {
    const row = this.partitions.rowOf(path);
    if (batch.rows + batch.columns.length === 0) return batch;
    const columns = [...batch.columns];
    const isDeclared = columns.some(({ field }) => field.declared);
    for (const values of this.partitions.table.columns) {
      const { name, rank } = values.field;
      const at = columns.findIndex(({ field }) => field.name === name && !field.hidden);
      const own = at < 0 ? undefined : columns.splice(at, 1)[0];
      const field = this.fields.get(name) ?? { ...values.field, rank: own?.field.rank ?? rank };
      this.fields.set(name, field);
      field.declared ||= isDeclared;
      if (row !== undefined && values.kind(row) >= NULL) {
        if (own) this.checkAgrees(own, values.text(row));
        columns.push(repeated(field, values, row, batch.rows));
      } else if (own || isDeclared) columns.push(own?.as(field) ?? Column.missing(field, batch.rows));
    }
    return new Batch(batch.rows, columns.sort(byRank));
  }

  private checkAgrees(own: Column, value: string): void {
    const { name } = own.field;
    const other = this.noted.has(name) ? undefined : firstOtherThan(value, own);
    if (other === undefined) return;
    this.noted.add(name);
    this.note(
      `column "${name}" is ${value} in the path but ${cut(other, MAX_EXCERPT_WIDTH)} in the file, and the path's value is used; to see the file's value, read the file alone`,
    );
  }
}
