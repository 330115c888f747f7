// The conditions of `--where` and of style rules. expression-syntax.ts parses one; evaluate.ts, comparisons.ts and calls.ts
// compile it for a batch; and compare.ts compares values and does arithmetic. misses.ts reports cells that could not be
// compared, and filter.ts has the pipeline stages.

import { eachWithRegexLimit, mayBeSlow, withRegexLimit } from '../../base/regex-limit.js';
import type { Batch } from '../../batch/batch.js';
import type { Column } from '../../batch/column.js';
import { rowsWhere } from '../../batch/gather.js';
import { TURN } from '../../batch/stage.js';
import { isTrue } from '../../value/meaning/cell-value.js';
import { literalColumn } from '../../value/nested/nested.js';
import { fansOut } from '../../value/nested/path.js';
import type { ColumnLookup } from './evaluate.js';
import type { Expression } from './expression-syntax.js';
import { namesIn, operandsOf } from './expression-tree.js';
import { Formula } from './formula.js';

/** An expression that selects rows. */
export class Condition extends Formula {
  /** Returns the rows of a batch for which the condition holds. `rows` is the batch's size. */
  rowsIn(columns: ColumnLookup, rows: number): number[] {
    const test = this.bind(columns, rows);
    return withRegexLimit(this.slowPatterns, () => rowsWhere(rows, test));
  }

  /** Like `rowsIn`, but a regular expression may take longer if it keeps going. `TURN` is yielded meanwhile. */
  *rowsInTurns(columns: ColumnLookup, rows: number): Generator<never, number[]> {
    const found = new Map(this.names.map((name) => [name, columns(name)]));
    const test = this.bind((name) => found.get(name) ?? columns(name), rows);
    if (this.isSureToBeQuick(found, rows)) return rowsWhere(rows, test);
    const holds = new Uint8Array(rows);
    const step = (row: number): void => {
      holds[row] = Number(test(row));
    };
    for (const _ of eachWithRegexLimit(this.slowPatterns, rows, step)) yield TURN;
    return rowsWhere(rows, (row) => holds[row] === 1);
  }

  /**
   * Returns, for each row, whether the condition could hold, given only the cells that are present in `known`. Any
   * other cell may have any value.
   */
  mayHold(known: Batch): boolean[] {
    const lookUp: ColumnLookup = (name) => literalColumn(known, name);
    const binder = this.binderFor(lookUp, known.rows);
    // Three-valued logic, in which undefined is unknown.
    const bind = (node: Expression): ((row: number) => boolean | undefined) => {
      if (node.type === 'not') {
        const operand = bind(node.operand);
        return (row) => {
          const truth = operand(row);
          return truth === undefined ? undefined : !truth;
        };
      }
      if (node.type === 'binary' && (node.operator === 'and' || node.operator === 'or')) {
        const [left, right, decisive] = [bind(node.left), bind(node.right), node.operator === 'or'];
        return (row) => {
          const first = left(row);
          const second = first === decisive ? first : right(row);
          return second === decisive || first === second ? second : undefined;
        };
      }
      const columns = namesIn(node).map(lookUp);
      const evaluate = binder.bind(node);
      return (row) => (columns.every((column) => column?.kind(row)) ? isTrue(evaluate(row)) : undefined);
    };
    const test = bind(this.tree);
    return withRegexLimit(this.slowPatterns, () => Array.from({ length: known.rows }, (_, row) => test(row) !== false));
  }

  /** True if the patterns need no time limit for these cells. Starting one takes longer than matching a batch usually does. */
  private isSureToBeQuick(columns: ReadonlyMap<string, Column | undefined>, rows: number): boolean {
    const isQuick = (node: Expression): boolean => {
      if (!operandsOf(node).every(isQuick)) return false;
      if (!('pattern' in node) || node.pattern === undefined) return true;
      const column = node.type === 'match' && node.operand.type === 'column' && columns.get(node.operand.name);
      const hasItems = this.names.some(fansOut);
      return !mayBeSlow(node.pattern.source, column && !hasItems ? column.maxCellBytes : Infinity, rows);
    };
    return this.slowPatterns === undefined || isQuick(this.tree);
  }

  private bind(columns: ColumnLookup, rows: number): (row: number) => boolean {
    const evaluate = this.binderFor(columns, rows).bind(this.tree);
    return (row) => isTrue(evaluate(row));
  }
}
