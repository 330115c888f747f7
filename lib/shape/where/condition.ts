// The conditions of `--where` and of style rules. expression-syntax.ts parses one; evaluate.ts, comparisons.ts and calls.ts
// compile it for a batch; and compare.ts compares values and does arithmetic. misses.ts reports cells that could not be
// compared, and filter.ts has the pipeline stages.

import { eachWithRegexLimit, withRegexLimit } from '../../base/regex-limit.js';
import { rowsWhere } from '../../batch/gather.js';
import { TURN } from '../../batch/stage.js';
import { isTrue } from '../../value/meaning/cell-value.js';
import type { ColumnLookup } from './evaluate.js';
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
    if (this.slowPatterns === undefined) return this.rowsIn(columns, rows);
    const test = this.bind(columns, rows);
    const holds = new Uint8Array(rows);
    const step = (row: number): void => {
      holds[row] = Number(test(row));
    };
    for (const _ of eachWithRegexLimit(this.slowPatterns, rows, step)) yield TURN;
    return rowsWhere(rows, (row) => holds[row] === 1);
  }

  private bind(columns: ColumnLookup, rows: number): (row: number) => boolean {
    const evaluate = this.binderFor(columns, rows).bind(this.tree);
    return (row) => isTrue(evaluate(row));
  }
}
