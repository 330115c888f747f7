import type { Batch } from '../batch/batch.js';
import type { Stage } from '../batch/stage.js';
import type { Reporter } from '../read/contract.js';
import { columnNamed } from '../value/nested/nested.js';
import { normalisePath } from '../value/nested/path.js';

/**
 * Prints a note when column options are set for a path such as `user.id` that exists only inside a nested column. The
 * options have no effect until the path is shown as a column of its own.
 */
export class UnshownPathHint implements Stage<Batch, Batch> {
  readonly keepsNothing = true;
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
      if (!batch.columns.some(({ field }) => !field.isDerived && normalisePath(field.name) === normalisePath(path)))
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
