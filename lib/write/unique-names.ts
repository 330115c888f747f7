import type { Batch } from '../batch/batch.js';

/** Names columns for formats that cannot repeat a name. A second column called `name` becomes `name_2`. */
export class UniqueNames {
  private readonly taken = new Set<string>();

  /** Returns a name that has not been given before. A suffix avoids the names of the batch's other columns too. */
  take(label: string, batch: Batch): string {
    let name = label;
    const isTaken = (): boolean =>
      this.taken.has(name) || (name !== label && batch.columns.some((other) => other.field.name === name));
    for (let count = 2; isTaken(); count++) name = `${label}_${count}`;
    this.taken.add(name);
    return name;
  }
}
