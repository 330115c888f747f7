// Writes an Arrow IPC stream, with a record batch for each of ttable's batches.
//
// survey.ts chooses each column's type (types.ts) from a sample, with the help of the input's own types (stored.ts).
// encode.ts fills the buffers, and ipc.ts hands them to apache-arrow. numbers.ts, times.ts and nested.ts serve both the
// survey and the encoding, so that the two agree on what fits.

import { plural } from '../../base/failure.js';
import { type Batch, byRank } from '../../batch/batch.js';
import { ByteWriter } from '../../batch/bytes.js';
import { Column, type Field } from '../../batch/column.js';
import { chain, mapStage } from '../../batch/stage.js';
import { excerptOf } from '../../shape/where/misses.js';
import { typeOf } from '../../table/columns/column-options.js';
import type { StopReason } from '../../table/paginate/look-ahead.js';
import { FixedColumns } from '../fixed-columns.js';
import type { WriteFormat } from '../format.js';
import { writeJsonValue } from '../json.js';
import { withJsonTypes } from '../typed.js';
import { UniqueNames } from '../unique-names.js';
import { type EncodedArray, encode } from './encode.js';
import { IpcStream } from './ipc.js';
import { storedField } from './stored.js';
import { TypeSurvey } from './survey.js';
import type { OutputType } from './types.js';

interface OutputColumn {
  field: Field;
  name: string;
  type: OutputType;
  /** The number of values that did not fit the type. */
  misfits: number;
}

function describe(type: OutputType): string {
  if (type.name === 'decimal') return `decimal with ${plural(type.scale, 'place')}`;
  return type.name === 'struct' ? `struct of ${excerptOf(type.keys.join(', '))}` : type.name;
}

class ArrowWriter extends FixedColumns<unknown> {
  protected override readonly needsColumns = false;
  private readonly names = new UniqueNames();
  private readonly surveys = new Map<Field, { name: string; survey: TypeSurvey }>();
  private readonly stream = new IpcStream();
  private outputs: OutputColumn[] = [];

  protected override survey(batch: Batch): void {
    super.survey(batch);
    for (const { field, label } of this.columns.slice(this.surveys.size)) {
      const isText = typeOf(this.settings.config, field.name) === 'text';
      const stored = isText ? undefined : storedField(this.run.findings.storedFields, field.name);
      this.surveys.set(field, { name: this.names.take(label, batch), survey: new TypeSurvey(stored) });
    }
    for (const column of batch.columns) this.surveys.get(column.field)?.survey.add(column);
  }

  protected header(stopReason: StopReason): Buffer {
    this.outputs = Array.from(this.surveys, ([field, { name, survey }]) => {
      return { field, name, type: survey.type(stopReason === 'complete'), misfits: 0 };
    }).sort(byRank);
    return this.stream.begin(this.outputs);
  }

  protected rows(batch: Batch): Buffer {
    if (batch.rows === 0) return Buffer.alloc(0);
    const arrays = this.outputs.map((output) =>
      this.encodeColumn(output, batch.column(output.field) ?? Column.missing(output.field, batch.rows)),
    );
    return this.stream.write(batch.rows, arrays);
  }

  /** Warns of a column's first misfit at once, since the input may not end for a long time. */
  private encodeColumn(output: OutputColumn, column: Column): EncodedArray {
    return encode(output.type, column, (row, cell, type) => {
      if (output.misfits++ > 0) return;
      const value = new ByteWriter();
      writeJsonValue(value, cell.column, cell.row);
      this.settings.host.reporter.warn(
        `row ${this.firstIndex + row + 1}, column "${output.name}": ${excerptOf(value.written().toString())} does not fit the type of the first rows (${describe(type)}), and is written as null; use --sample all`,
      );
    });
  }

  protected override lateness(row: number): string {
    return `in row ${row}, after the schema was written`;
  }

  protected override finish(): Buffer[] {
    for (const { name, misfits } of this.outputs)
      if (misfits > 1)
        this.settings.host.reporter.warn(
          `in all, ${misfits} values of column "${name}" did not fit its type, and are written as null`,
        );
    return [this.stream.end()];
  }
}

export const arrowOutput: WriteFormat<'arrow'> = {
  name: 'arrow',
  extensions: ['.arrows', '.arrow'],
  isData: true,
  isTyped: true,
  isBinary: true,
  stages(settings, run) {
    const typing = mapStage((batch: Batch) => withJsonTypes(batch, settings.config, run.meanings));
    return [chain(typing, new ArrowWriter(settings, run))];
  },
};
