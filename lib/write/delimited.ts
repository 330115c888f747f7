import { QUOTE } from '../base/ascii.js';
import { lazy } from '../base/lazy.js';
import type { Batch } from '../batch/batch.js';
import { ByteWriter } from '../batch/bytes.js';
import { BOOLEAN, Column, isNumeric, MISSING, NULL, NUMBER, UNICODE } from '../batch/column.js';
import { writeDelimitedRows } from '../kernel/jobs/write.js';
import type { TableColumn } from '../table/columns/table-column.js';
import { stripStyles } from '../text/foreign-styles.js';
import { makeSafe } from '../text/safe.js';
import { readsAsNumeral } from '../value/number/numbers.js';
import { FixedColumns } from './fixed-columns.js';
import type { WriteFormat, WriteOptions } from './format.js';

/** Matches text that a spreadsheet could run as a formula (CSV injection), such as `=1+1`. */
const FORMULA = /^(?:[\t\r]|\s*[=+\-@＝＋－＠])/;
/** Matches one negative number with a currency or a unit, such as `-$5` or `-12%`. It has no operator, call or cell. */
const NEGATIVE_AMOUNT = /^-(?:[$¢-¥₠-⃀] ?)?[.,]?\d[\d.,\xa0\u202f]*(?: ?(?:[%‰$¢-¥₠-⃀]|°[CF]?|[a-zA-Zµ]{1,3}))?$/;
/** The byte of `@`, the highest printable ASCII character that can start a formula. */
const MAX_FORMULA_START_BYTE = 0x40;

function isFormula(text: string): boolean {
  return FORMULA.test(text) && !readsAsNumeral(text).point && !NEGATIVE_AMOUNT.test(text);
}

/**
 * Writes CSV or TSV, quoted the way spreadsheets expect. Values are exact, except that control characters are replaced
 * by visible symbols when the output is a terminal.
 */
class DelimitedWriter extends FixedColumns<{ config: Pick<WriteOptions, 'formulaGuard'> }> {
  private readonly needsQuotes: RegExp;

  constructor(
    settings: DelimitedWriter['settings'],
    run: DelimitedWriter['run'],
    private readonly delimiter: ',' | '\t',
  ) {
    super(settings, run);
    this.needsQuotes = delimiter === ',' ? /[",\r\n]/ : /^"|[\t\r\n]/;
  }

  /** Returns the text of one field, guarded against formulas and quoted as needed. */
  private field(value: string, isNumber = false): string {
    const { config, host } = this.settings;
    let text = config.ansi ? stripStyles(value) : value;
    if (host.isTerminal) text = makeSafe(text, { newlines: true });
    if (config.formulaGuard !== false && !isNumber && isFormula(text)) text = `'${text}`;
    return this.needsQuotes.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  }

  protected header(): string {
    if (this.settings.config.hideHeader) return '';
    return `${this.columns.map(({ label }) => this.field(label)).join(this.delimiter)}\n`;
  }

  protected rows(batch: Batch): Buffer {
    return this.rowsByKernel(batch) ?? this.rowsByFallback(batch);
  }

  /** The kernel writes only cells whose text no option changes. */
  private rowsByKernel(batch: Batch): Buffer | undefined {
    const { config, host } = this.settings;
    if (config.ansi || host.isTerminal || this.columns.some(({ presentation }) => presentation.format))
      return undefined;
    const label = Buffer.from(this.field(config.nullText ?? ''));
    const absent = lazy(() => Column.missing(this.columns[0].field, batch.rows));
    const columns = this.columns.map(({ field }) => ({ cells: batch.column(field) ?? absent(), label }));
    const isFormulaAt = (column: number, row: number): boolean => isFormula(columns[column].cells.text(row));
    return writeDelimitedRows(
      this.run.kernel,
      columns,
      this.delimiter.charCodeAt(0),
      config.formulaGuard === false ? undefined : isFormulaAt,
    );
  }

  private rowsByFallback(batch: Batch): Buffer {
    const out = new ByteWriter(batch.textBytes);
    const sources = this.columns.map((column) => this.sourceOf(column, batch));
    const delimiter = this.delimiter.charCodeAt(0);
    for (let row = 0; row < batch.rows; row++) {
      const start = out.length;
      for (let at = 0; at < sources.length; at++) {
        const source = sources[at];
        if (at > 0) out.byte(delimiter);
        if (source) this.writeCell(out, this.columns[at], source, row);
      }
      // Write an empty row as `""`, because CSV readers skip a blank line and would lose the row.
      out.text(out.length === start ? '""\n' : '\n');
    }
    return out.written();
  }

  private writeCell(out: ByteWriter, { presentation }: TableColumn, source: Column, row: number): void {
    const kind = source.kind(row);
    const formatted = presentation.format?.(source, row, this.firstIndex + row);
    if (formatted !== undefined) out.text(this.field(formatted));
    else if (kind === NULL) out.text(this.field(this.settings.config.nullText ?? ''));
    else if (kind === NUMBER || kind === BOOLEAN || this.canCopyVerbatim(source, row))
      out.copy(source.bytes, source.spans[2 * row], source.spans[2 * row + 1]);
    else if (kind !== MISSING) out.text(this.field(source.text(row), isNumeric(kind)));
  }

  /** True if the cell certainly needs no quotes, escaping or formula guard, so its bytes can be copied directly. */
  private canCopyVerbatim({ bytes, spans, tags }: Column, row: number): boolean {
    const [start, end] = [spans[2 * row], spans[2 * row + 1]];
    if (tags[row] & UNICODE || (bytes[start] <= MAX_FORMULA_START_BYTE && (bytes[start] < 0x30 || bytes[start] > 0x39)))
      return false;
    for (let at = start; at < end; at++) if (bytes[at] === QUOTE || bytes[at] === 0x2c) return false;
    return true;
  }
}

function delimitedOutput<Name extends string>(name: Name, delimiter: ',' | '\t'): WriteFormat<Name> {
  const stages: WriteFormat['stages'] = (settings, run) => [new DelimitedWriter(settings, run, delimiter)];
  return { name, extensions: [`.${name}`], isData: true, stages };
}

export const csvOutput = delimitedOutput('csv', ',');
export const tsvOutput = delimitedOutput('tsv', '\t');
