import { callUserCode } from '../../base/failure.js';
import { type Column, NULL, NUMERAL, TEXT } from '../../batch/column.js';
import { compileFormat } from '../../value/formats.js';
import { valueAt } from '../../value/js-values.js';
import { Amount, cellValueAt, scaleOf } from '../../value/meaning/cell-value.js';
import { numberText } from '../../value/number/numbers.js';
import type { ColumnConfig } from '../table-options.js';

/**
 * Returns the text to show for a cell, or undefined to show it unchanged. `row` is the cell's index in `column`, and
 * `rowIndex` is its index in the whole table.
 */
export type CellFormat = (column: Column, row: number, rowIndex: number) => string | undefined;

/** Returns the function that applies a column's `formatter` or `format` option, or undefined if it has neither. */
export function cellFormat({ format, formatter, type }: ColumnConfig): CellFormat | undefined {
  if (formatter) {
    return (column, row, rowIndex) =>
      callUserCode(
        () => `the formatter of column "${column.field.name}", at row ${rowIndex + 1},`,
        () => `${formatter(valueAt(column, row), rowIndex) ?? ''}`,
      );
  }
  if (format === undefined) return undefined;
  const apply = compileFormat(format);
  return (column, row) => {
    if (column.kind(row) <= NULL) return undefined;
    const text = column.text(row);
    const value = type && type !== 'auto' ? cellValueAt(column, row) : null;
    if (value instanceof Amount && value.text !== undefined)
      return apply(text, format === 'duration' && scaleOf(value) === 'duration' ? `${value.plain}e3` : value.plain);
    if (column.kind(row) === NUMERAL && text[0] === '~')
      return `~${apply(text.slice(1), text.slice(1)) ?? text.slice(1)}`;
    // Format numeric strings such as "12.50" as numbers, since APIs often send exact amounts as strings.
    const quotedNumber = column.kind(row) === TEXT && /^-?\d+(\.\d+)?$/.test(text);
    return text === '' ? undefined : apply(text, quotedNumber ? text : numberText(column, row));
  };
}
