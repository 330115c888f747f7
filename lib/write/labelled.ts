import type { Batch } from '../batch/batch.js';
import { MISSING } from '../batch/column.js';
import type { Stage } from '../batch/stage.js';
import { type ColumnSettings, type ShownRows, TableColumns } from '../table/columns/table-column.js';
import { type FooterSettings, footerText } from '../table/paginate/footer.js';
import type { SettingsPart, TableRun } from '../table/table-settings.js';
import { stripEscapes } from '../text/escapes.js';
import { makeSafe } from '../text/safe.js';

/** Returns a `label: value` string for each cell of the row that is not missing. */
export function labelledCells({ cells }: ShownRows, row: number): string[] {
  const present = [...cells].filter(([, { column }]) => column.kind(row) !== MISSING);
  return present.map(([{ header }, { column }]) => stripEscapes(`${header}: ${column.text(row)}`));
}

/** Writes the output for screen readers: a labelled line for each cell, with no borders, colour or truncation. */
export class LabelledWriter implements Stage<Batch, Buffer> {
  private readonly columns: TableColumns;
  private written = 0;
  private header: string | undefined;

  constructor(
    private readonly settings: ColumnSettings & FooterSettings & SettingsPart<never, 'title'>,
    private readonly run: TableRun,
  ) {
    this.columns = new TableColumns({ ...settings, limit: Infinity }, run);
  }

  push(batch: Batch): Buffer[] {
    const { counts, findings } = this.run;
    const rows = this.columns.show(batch, counts.skipped + this.written);
    const title = this.header === undefined && (this.settings.config.title ?? findings.title);
    this.header = [...rows.cells.keys()].map(({ header }) => header).join(', ');
    let text = title ? `${makeSafe(title)}\n\n` : '';
    for (let row = 0; row < batch.rows; row++) {
      text += `${this.written++ > 0 ? '\n' : ''}${[`Row ${rows.firstIndex + row + 1}`, ...labelledCells(rows, row)].join('\n')}\n`;
    }
    return [Buffer.from(text)];
  }

  end(): Buffer[] {
    if (!this.header && this.written === 0) return [];
    const footer = footerText(this.settings.config, this.run, 0, this.written);
    const empty = this.written === 0 ? `No rows. Columns: ${this.header}\n` : '';
    const below = [footer || [], this.run.findings.below].flat().map((text) => `\n${makeSafe(text)}\n`);
    return [Buffer.from(empty + below.join(''))];
  }
}
