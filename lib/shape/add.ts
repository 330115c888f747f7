// The stage for `--add NAME=EXPR`, which computes a column. The expression language is in where/.

import { DOT, MINUS } from '../base/ascii.js';
import { Failure } from '../base/failure.js';
import { eachWithRegexLimit } from '../base/regex-limit.js';
import { Batch } from '../batch/batch.js';
import type { ByteWriter } from '../batch/bytes.js';
import { BOOLEAN, type Field, NESTED, NULL, NUMBER, TEXT } from '../batch/column.js';
import { ColumnBuilder } from '../batch/column-builder.js';
import { type Stage, TURN } from '../batch/stage.js';
import type { Kernel } from '../kernel/kernel.js';
import type { Reporter } from '../read/contract.js';
import { isQuantity, scaleOf, writtenText } from '../value/meaning/cell-value.js';
import { columnNamed } from '../value/nested/nested.js';
import { isInside } from '../value/nested/path.js';
import { POWERS_OF_TEN } from '../value/number/numbers.js';
import { isRawRecord } from './raw-record.js';
import { bindCall, bindChosen, isList } from './where/calls.js';
import type { Binder } from './where/evaluate.js';
import type { Expression } from './where/expression-syntax.js';
import { reportingMisses } from './where/filter.js';
import { Formula } from './where/formula.js';
import type { FunctionResult } from './where/functions.js';

/** A column to add. */
export interface Addition {
  name: string;
  formula: Formula;
}

/** The name may be in quotes. The `=` must not be part of an operator, as it is in `a >= 5`. */
const NAME_AND_EXPRESSION = /^\s*(?:"([^"]+)"|([^=]*[^=<>!\s]))\s*=(?![=~])(.*\S.*)$/s;
/** Added columns come after those of the input, even after one that first appears in a late row. */
export const FIRST_ADDED_RANK = 2 ** 40;
/** A short decimal has at most 15 digits in all, which a double holds exactly. */
const MAX_SHORT_NUMBER = 1e7;
const MAX_SHORT_PLACES = 8;

export function parseAdditions(add: string | readonly string[] = [], levelPath?: string): Addition[] {
  return [add].flat().map((text) => {
    const [, quoted, bare, expression] = NAME_AND_EXPRESSION.exec(text) ?? [];
    if (!expression) throw new Failure('expected a name, = and an expression, as in: total = price * qty');
    return { name: quoted ?? bare, formula: new Formula(expression, levelPath) };
  });
}

/** Returns the kind of cell for a result whose text is `text`. Durations, times and infinities are not JSON numbers. */
function kindOf(result: FunctionResult, text: string): number {
  if (isList(result)) return NESTED;
  if (isQuantity(result)) return scaleOf(result) === 'number' && !text.endsWith('Infinity') ? NUMBER : TEXT;
  return result === null ? NULL : typeof result === 'boolean' ? BOOLEAN : TEXT;
}

/** Writes a number. A short decimal is written digit by digit, since making a string of each is slow. */
function writeNumber(out: ByteWriter, number: number): void {
  const magnitude = Math.abs(number);
  for (let places = 0; places <= MAX_SHORT_PLACES && magnitude < MAX_SHORT_NUMBER; places++) {
    const scale = POWERS_OF_TEN[places];
    const units = Math.round(magnitude * scale);
    if (units / scale !== magnitude) continue;
    const whole = Math.floor(magnitude);
    if (number < 0) out.byte(MINUS);
    out.digits(whole);
    if (places === 0) return;
    out.byte(DOT);
    out.digits(units - whole * scale, places);
    return;
  }
  out.text(writtenText(number));
}

/** Returns a function that sets a row's cell to the value of `node`. A column's cell is copied as it was written. */
function bindWriter(binder: Binder, node: Expression, builder: ColumnBuilder): (row: number) => void {
  const column = binder.columnOf(node);
  if (column) {
    return (row) => {
      if (column.kind(row) <= NULL) return builder.setText(row, NULL, 'null');
      builder.out.copy(column.bytes, column.spans[2 * row], column.spans[2 * row + 1]);
      builder.close(row, column.tags[row]);
    };
  }
  const evaluate = node.type === 'call' && node.name === 'split' ? bindCall(binder, node) : binder.bind(node);
  return (row) => {
    const result = evaluate(row);
    if (typeof result === 'number') {
      writeNumber(builder.out, result);
      builder.close(row, NUMBER);
    } else {
      const text = isList(result) ? JSON.stringify(result) : writtenText(result);
      builder.setText(row, kindOf(result, text), text);
    }
  };
}

/**
 * Returns a stage that adds a column, or replaces the one that has its name. `position` counts the additions from 0. A
 * bad record that is kept as raw text, in the column `rawColumn`, passes unchanged.
 */
export function addColumn(
  { name, formula }: Addition,
  position: number,
  { kernel, reporter, rawColumn }: { kernel?: Kernel; reporter: Reporter; rawColumn?: string },
): Stage<Batch, Batch> {
  let field: Field | undefined;
  return reportingMisses([formula], reporter, function* (batch) {
    const { rows, columns } = batch;
    if (isRawRecord(batch, rawColumn) || rows + columns.length === 0) return yield batch;
    const replaced = columns.find((column) => column.field.name === name && !column.field.hidden);
    field ??= {
      name,
      rank: replaced?.field.rank ?? FIRST_ADDED_RANK + position,
      declared: columns.some((column) => column.field.declared),
    };
    const builder = new ColumnBuilder(field, rows, undefined, kernel && ((size) => kernel.allocateForBatch(size)));
    const binder = formula.binderFor((path) => columnNamed(batch, path, kernel), rows);
    const write = bindChosen(binder, formula.tree, (branch) => bindWriter(binder, branch, builder));
    // The time limit on a regular expression may interrupt a row, which is then written again.
    const step = (row: number): void => {
      builder.restartCell();
      write(row);
    };
    for (const _ of eachWithRegexLimit(formula.slowPatterns, rows, step)) yield TURN;
    // A hidden column that was copied from the old values, such as `user.id` from `user`, is out of date.
    const isStale = (other: Field): boolean => !!other.hidden && (other.name === name || isInside(other.name, name));
    const kept = columns.filter((column) => !isStale(column.field));
    const added = builder.finish();
    yield new Batch(rows, replaced ? kept.map((column) => (column === replaced ? added : column)) : [...kept, added]);
  });
}
