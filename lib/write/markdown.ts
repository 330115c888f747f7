import { lazy } from '../base/lazy.js';
import type { Batch } from '../batch/batch.js';
import { type Column, isNumeric, NULL } from '../batch/column.js';
import type { RowStore } from '../batch/row-store.js';
import type { TableColumn } from '../table/columns/table-column.js';
import { type FooterSettings, footerText } from '../table/paginate/footer.js';
import type { StopReason } from '../table/paginate/look-ahead.js';
import type { SettingsPart } from '../table/table-settings.js';
import { type Alignment, pad } from '../text/cut.js';
import { makeSafe } from '../text/safe.js';
import { displayWidth } from '../text/width.js';
import { FixedColumns } from './fixed-columns.js';
import type { WriteFormat } from './format.js';

/**
 * Matches the characters to escape so that text is not rendered as emphasis, code, a link, HTML, an entity, maths or an
 * autolinked address. An underscore inside a word is not markup, so it is left alone.
 */
const markup = lazy(() => /[\\|*`[\]<>&~$]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|:(?=\/\/)|(?<=www)\.|(?<=\w)@/giu);
/**
 * The most that a cell can widen its column's padding. Padding only helps people who read the Markdown source, so one
 * long cell should not stretch every row.
 */
const MAX_PADDED_WIDTH = 40;
/** The minimum width of the `---` under a header. */
const MIN_RULE_WIDTH = 3;

/** Writes a GitHub-flavoured Markdown table. Cells are escaped, so that they render as plain text. */
class MarkdownWriter extends FixedColumns<FooterSettings & SettingsPart<never, 'title'>> {
  private rowsSurveyed = 0;

  private escaped(text: string): string {
    const safe = makeSafe(text, { escapes: this.settings.config.ansi ? 'drop' : 'show', newlines: true });
    return safe.replace(markup(), '\\$&').replaceAll('\n', '<br>');
  }

  /** Escapes text for use outside the table, where a leading `#`, `-` or `1.` would also start a heading or a list. */
  private paragraph(text: string): string {
    return this.escaped(text.trim()).replace(/^[#+=-]|(?<=^\d+)[.)]/, '\\$&');
  }

  private cell({ presentation }: TableColumn, source: Column | undefined, row: number, rowIndex: number): string {
    if (!source) return '';
    const formatted = presentation.format?.(source, row, rowIndex);
    return this.escaped(formatted ?? (source.kind(row) === NULL ? presentation.nullText : source.text(row)));
  }

  /** Measures the column widths over the sample, now that all its columns are known, and then writes the header. */
  protected override begin(stopReason: StopReason, sample: RowStore): Generator<Buffer> {
    for (const batch of sample.batches()) this.measure(batch);
    return super.begin(stopReason, sample);
  }

  private measure(batch: Batch): void {
    for (const column of this.columns) {
      const source = this.sourceOf(column, batch);
      for (let row = 0; source && row < batch.rows; row++) {
        const width = displayWidth(this.cell(column, source, row, this.firstIndex + this.rowsSurveyed + row));
        column.widest = Math.max(column.widest, Math.min(MAX_PADDED_WIDTH, width));
        if (isNumeric(source.kind(row))) column.widestNumber = Math.max(column.widestNumber, width);
        else column.hasText ||= source.kind(row) > NULL && width > 0;
      }
    }
    this.rowsSurveyed += batch.rows;
  }

  private alignmentOf(column: TableColumn): Alignment {
    return column.config.alignment ?? (column.isNumeric ? 'right' : 'left');
  }

  private line(cellOf: (column: TableColumn, at: number) => string): string {
    return `| ${this.columns.map((column, at) => pad(cellOf(column, at), column.widest, this.alignmentOf(column))).join(' | ')} |\n`;
  }

  protected header(): string {
    const { config } = this.settings;
    const title = config.title ?? this.run.findings.title;
    // A Markdown table must have a header row, so a hidden one is blank.
    const labels = this.columns.map(({ label }) => (config.hideHeader ? '' : this.escaped(label)));
    for (const [at, column] of this.columns.entries())
      column.widest = Math.max(column.widest, MIN_RULE_WIDTH, displayWidth(labels[at]));
    const rule = (column: TableColumn): string => {
      const [left, right] = { left: '--', center: '::', right: '-:' }[this.alignmentOf(column)];
      return left + '-'.repeat(column.widest - 2) + right;
    };
    const heading = title?.trim() ? `**${this.escaped(title.trim())}**\n\n` : '';
    return heading + this.line((_, at) => labels[at]) + this.line(rule);
  }

  protected rows(batch: Batch): Buffer {
    const sources = this.columns.map((column) => this.sourceOf(column, batch));
    const lines = Array.from({ length: batch.rows }, (_, row) =>
      this.line((column, at) => this.cell(column, sources[at], row, this.firstIndex + row)),
    );
    return Buffer.from(lines.join(''));
  }

  protected override *finish(): Generator<Buffer> {
    const footer = this.columns.length > 0 && footerText(this.settings.config, this.run, 0, this.rowsWritten);
    for (const text of [footer || [], this.run.findings.below].flat()) yield Buffer.from(`\n${this.paragraph(text)}\n`);
  }
}

export const markdownOutput: WriteFormat<'markdown'> = {
  name: 'markdown',
  extensions: ['.md', '.markdown'],
  stages: (settings, run) => [new MarkdownWriter(settings, run)],
};
