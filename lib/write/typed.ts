// Applies `--type` to JSON and Arrow output, so that text such as "42" or "yes" is written as a number or a boolean.
import { Batch } from '../batch/batch.js';
import { BOOLEAN, type Column, NESTED, NULL, NUMBER, TEXT } from '../batch/column.js';
import { ColumnBuilder } from '../batch/column-builder.js';
import type { Cell } from '../shape/aggregate/accumulators.js';
import { typeOf } from '../table/columns/column-options.js';
import type { TableOptions } from '../table/table-options.js';
import type { TableRun } from '../table/table-settings.js';
import { Amount, cellValueAt, scaleOf } from '../value/meaning/cell-value.js';
import { isBareNumber } from '../value/meaning/guess-numbers.js';
import { MEANINGS, meaningAt } from '../value/meaning/meaning.js';
import { numberText } from '../value/number/numbers.js';

/** Makes a decimal valid JSON without rounding it: `007` becomes `7`, and `.50` becomes `0.50`. */
function jsonNumber(plain: string): string {
  return plain.replace(/^(-?)0*(?=\d)/, '$1').replace(/^(-?)\./, (_, sign: string) => `${sign}0.`);
}

/**
 * Returns the cell's JSON kind and text, or undefined to leave it unchanged. `isStated` is true if the user named the
 * type, and false for `auto`.
 */
function typedCell(column: Column, row: number, isStated: boolean): Cell | undefined {
  const kind = column.kind(row);
  const meaning = meaningAt(column, row);
  if (!meaning || kind === NESTED || (kind === NUMBER && meaning !== MEANINGS.text)) return undefined;
  const text = column.text(row);
  if (meaning === MEANINGS.text) return [TEXT, text];
  const value = cellValueAt(column, row);
  if (value === null) return [NULL, 'null'];
  if (typeof value === 'boolean') return [BOOLEAN, `${value}`];
  // JSON has no date or time type, so times are left as they were read.
  const isTime = typeof value !== 'string' && (scaleOf(value) === 'time' || meaning === MEANINGS.timeOfDay);
  if (typeof value === 'string' || isTime || (!isStated && !isBareNumber(text))) return undefined;
  const plain = value instanceof Amount ? value.plain : (numberText(column, row) as string);
  return /\d$/.test(plain) ? [NUMBER, jsonNumber(plain)] : undefined;
}

/**
 * Returns the batch with the cells of each column that has a type option converted to the matching JSON values. A cell
 * that cannot be converted is left unchanged.
 */
export function withJsonTypes(
  batch: Batch,
  config: Pick<TableOptions, 'columns' | 'allColumns'>,
  meanings: TableRun['meanings'],
): Batch {
  const convert = (column: Column): Column => {
    const { name } = column.field;
    const type = typeOf(config, name);
    if (!type || (type === 'auto' && !meanings.get(name)?.isBare)) return column;
    const builder = new ColumnBuilder(column.field, column.rows);
    for (let row = 0; row < column.rows; row++) {
      const cell = typedCell(column, row, type !== 'auto');
      if (cell) builder.setText(row, ...cell);
      else builder.setFrom(row, column, row);
    }
    return builder.finish();
  };
  return new Batch(batch.rows, batch.columns.map(convert));
}
