// Turns a column's values into display text: applies its format, replaces nulls, and makes the text safe for a
// terminal.
import { Column, MISSING, NESTED, NULL, NUMERAL, TEXT, UNICODE } from '../../batch/column.js';
import { UNSAFE } from '../../kernel/constants/width-steps.js';
import { markBreaks } from '../../kernel/jobs/cells.js';
import type { Kernel } from '../../kernel/kernel.js';
import { makeSafe, type SafeOptions } from '../../text/safe.js';
import { magnitudeAt } from '../../value/meaning/cell-value.js';
import { indentedBriefly } from '../../value/nested/indent.js';
import type { CellFormat } from './cell-format.js';
import { type Cells, CellsBuilder, measure } from './cells.js';

export interface Presentation extends SafeOptions {
  nullText: string;
  format?: CellFormat;
  /**
   * If set, nested values are indented over several lines. `all` shows them in full, and `some` abbreviates long ones.
   */
  indents?: 'all' | 'some';
  /** True if the column has bars. Text such as a size or a duration is then laid out like a number. */
  hasBars?: boolean;
}

/**
 * A fast path for the commonest unsafe text, whose only control characters are line feeds and tabs: the kernel replaces
 * them with visible symbols. Returns undefined if the kernel declines or other unsafe characters remain.
 */
function withBreaksMarked(column: Column, kernel: Kernel): Cells | undefined {
  const marked = markBreaks(kernel, column);
  const cells = marked && measure(Column.of(column.field, marked), kernel);
  return cells?.widest === UNSAFE ? undefined : cells;
}

function withAmountsAsNumerals(column: Column): Column {
  const isAmount = (row: number): boolean => column.kind(row) === TEXT && !Number.isNaN(magnitudeAt(column, row));
  const tags = column.tags.map((tag, row) => (isAmount(row) ? (tag & UNICODE) | NUMERAL : tag));
  return new Column(column.field, column.bytes, column.spans, tags, column.originals);
}

/** Formats a column and makes it safe for a terminal. A column that needs neither is used without being copied. */
export function present(given: Column, presentation: Presentation, firstRowIndex: number, kernel: Kernel): Cells {
  const { format, nullText, newlines } = presentation;
  const column = presentation.hasBars ? withAmountsAsNumerals(given) : given;
  const source = measure(column, kernel);
  const renamesNulls = nullText !== 'null' && column.tags.includes(NULL);
  if (!format && !renamesNulls && !presentation.indents) {
    const cells = source.widest !== UNSAFE ? source : !newlines && withBreaksMarked(column, kernel);
    if (cells) return cells;
  }
  const { widths } = source;
  const builder = new CellsBuilder(column.rows, column.rows * 32);
  for (let row = 0; row < column.rows; row++) {
    const kind = column.kind(row);
    const text = format?.(given, row, firstRowIndex + row) ?? (renamesNulls && kind === NULL ? nullText : undefined);
    if (text !== undefined) builder.set(row, makeSafe(text, presentation), kind === MISSING ? NULL : kind);
    else if (kind === NESTED && presentation.indents)
      builder.set(row, makeSafe(indentedBriefly(column.text(row), presentation.indents === 'all'), presentation), kind);
    else if (widths[row] !== UNSAFE) builder.setFrom(row, source, row);
    else builder.set(row, makeSafe(column.text(row), presentation), kind);
  }
  return builder.finish();
}
