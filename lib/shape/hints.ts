// Stages that pass batches through unchanged, and explain a result that is right but surprising.

import type { Batch } from '../batch/batch.js';
import { type Column, NULL, NUMBER, TEXT } from '../batch/column.js';
import type { Stage } from '../batch/stage.js';
import type { Reporter } from '../read/contract.js';
import { columnNamed } from '../value/nested.js';
import { plainPath } from '../value/path.js';
import type { Comparison } from './expression.js';

/** The kind of cell that can never be compared with the value. */
function alienKind({ value }: Comparison): number {
  return typeof value === 'string' ? NUMBER : TEXT;
}

/** Tells of a column that is only ever text and is compared with a number, or the other way round. */
export class KindHint implements Stage<Batch, Batch> {
  /** The comparisons that have met only alien cells so far, each with the first of those. */
  private readonly suspects: Map<Comparison, string | undefined>;

  constructor(
    comparisons: readonly Comparison[],
    private readonly reporter: Reporter,
  ) {
    this.suspects = new Map(comparisons.map((comparison) => [comparison, undefined]));
  }

  push(batch: Batch): Batch[] {
    for (const comparison of this.suspects.keys()) {
      const column = columnNamed(batch, comparison.name);
      if (column) this.examine(comparison, column);
    }
    return [batch];
  }

  end(): Batch[] {
    this.abandon();
    return [];
  }

  abandon(): void {
    for (const [{ name, value }, example] of this.suspects) {
      if (example === undefined) continue;
      this.reporter.note(
        typeof value === 'string'
          ? `"${name}" holds numbers, which never match the text "${value}"; leave out the quotes`
          : `"${name}" holds text such as "${example}", which never matches the number ${value}; match it with =~`,
      );
    }
  }

  private examine(comparison: Comparison, column: Column): void {
    const alien = alienKind(comparison);
    for (let row = 0; row < column.rows; row++) {
      if (column.kind(row) <= NULL) continue;
      if (column.kind(row) !== alien) {
        this.suspects.delete(comparison);
        return;
      }
      if (this.suspects.get(comparison) === undefined) this.suspects.set(comparison, column.text(row).slice(0, 40));
    }
  }
}

/** Tells of an option for a dotted path that is not a column of the table, and so does nothing. */
export class UnshownPathHint implements Stage<Batch, Batch> {
  private readonly paths: Set<string>;

  constructor(
    paths: readonly string[],
    private readonly reporter: Reporter,
  ) {
    this.paths = new Set(paths);
  }

  push(batch: Batch): Batch[] {
    for (const path of this.paths) {
      if (!columnNamed(batch, path)) continue;
      this.paths.delete(path);
      if (!batch.columns.some(({ field }) => plainPath(field.name) === plainPath(path)))
        this.reporter.note(
          `"${path}" is inside another column; for its options to apply, show it with -c or --flatten`,
        );
    }
    return [batch];
  }

  end(): Batch[] {
    return [];
  }
}
