// Notes about rows and columns that make an aggregate mean something other than what the user probably expects.

import { LOWER_CASE_BIT } from '../../base/ascii.js';
import type { Batch } from '../../batch/batch.js';
import type { Column, Field } from '../../batch/column.js';
import type { Stage } from '../../batch/stage.js';
import { TEXT } from '../../kernel/constants/tags.js';
import type { Reporter } from '../../read/contract.js';
import type { Findings } from '../../read/findings.js';
import { printableShellWord } from '../../text/shell-word.js';
import { listsIn, pathAfter } from '../../value/nested/item-rows.js';
import type { Aggregate } from './aggregates.js';

const TOTAL_LABEL = /^(?:grand |sub-? ?)?totals?:?$/i;
const MAX_LABEL_BYTES = 'grand totals:'.length;
const UNIT_COLUMN = /^(?:currency|currency[_ ]?code|ccy|unit|uom)$/i;

/**
 * Watches for a row labelled `Total`, which doubles a sum, and for a column such as `currency` that has several values
 * while amounts are summed. A column that the user filters or groups by is taken to be dealt with already.
 */
export class AggregateHints implements Stage<Batch, Batch> {
  readonly keepsNothing = true;
  private hasNotedTotal = false;
  /** The first value of each column of units, or null once it has had its note. */
  private readonly units = new Map<Field, string | null>();

  /** `named` lists the columns that the options name. `sum` is the first aggregate that adds values up, if any. */
  constructor(
    private readonly named: readonly string[],
    private readonly sum: string | undefined,
    private readonly findings: Readonly<Pick<Findings, 'isTyped'>>,
    private readonly reporter: Reporter,
  ) {}

  push(batch: Batch): Batch[] {
    for (const column of batch.columns) {
      if (this.named.includes(column.field.name)) continue;
      if (!this.findings.isTyped && !this.hasNotedTotal) this.findTotal(column);
      if (this.sum && UNIT_COLUMN.test(column.field.name)) this.findOtherUnit(column);
    }
    return [batch];
  }

  end(): Batch[] {
    return [];
  }

  private findTotal(column: Column): void {
    const { bytes, spans, field } = column;
    for (let row = 0; row < column.rows; row++) {
      const length = spans[2 * row + 1] - spans[2 * row];
      if (length < 5 || length > MAX_LABEL_BYTES) continue;
      // Most cells are ruled out by their first letter, which is g, s or t in a label.
      const first = bytes[spans[2 * row]] | LOWER_CASE_BIT;
      if ((first !== 0x67 && first !== 0x73 && first !== 0x74) || !TOTAL_LABEL.test(column.text(row))) continue;
      const name = /^[a-z_]\w*$/i.test(field.name) ? field.name : `col(${JSON.stringify(field.name)})`;
      const flag = `--where ${printableShellWord(`${name} !~ "(?i)total"`)}`;
      this.reporter.note(`the row "${column.text(row)}" looks like a total, and is counted too; ${flag} leaves it out`);
      this.hasNotedTotal = true;
      return;
    }
  }

  private findOtherUnit(column: Column): void {
    const { field } = column;
    for (let row = 0; row < column.rows && this.units.get(field) !== null; row++) {
      if (column.kind(row) !== TEXT) continue;
      const [unit, first = unit] = [column.text(row), this.units.get(field)];
      this.units.set(field, unit === first ? first : null);
      if (unit === first) continue;
      const flag = `--group ${printableShellWord(field.name)}`;
      this.reporter.note(
        `${this.sum} mixes rows whose "${field.name}" is ${first} and ${unit}; ${flag} keeps them apart`,
      );
    }
  }
}

/** Returns a note if a filter and the groups go through one list, since the filter keeps whole rows and not items. */
export function wholeRowsNote(tested: readonly string[], grouped: readonly string[]): string | undefined {
  for (const path of tested) {
    const [list] = listsIn(path);
    const other = list && grouped.find((name) => name !== path && pathAfter(name, list) !== undefined);
    if (other)
      return `--where keeps each row in which any ${path} matches, so ${other} covers all the items of those rows`;
  }
  return undefined;
}

/** Returns a note for a limit on `count` groups that are in order of first appearance, and so are not the largest. */
export function unsortedLimitNote(limit: number, count: number, aggregates: readonly Aggregate[]): string {
  const { name } = aggregates.find(({ of }) => of === undefined) ?? aggregates[0];
  return `these are the first ${limit} of ${count} groups in input order, not the largest; for those, add -s ${printableShellWord(`${name}:desc`)}`;
}
