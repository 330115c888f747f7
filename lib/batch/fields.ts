import { Failure } from '../base/failure.js';
import type { Field } from './column.js';

export const DEFAULT_MAX_COLUMNS = 16_384;

/** The registry of one stream's fields, in order of first appearance. A field's rank is its index in `list`. */
export class Fields {
  readonly list: Field[] = [];
  private readonly byName = new Map<string, Field[]>();

  constructor(private readonly maxColumns = DEFAULT_MAX_COLUMNS) {}

  /**
   * Returns the field with this name, creating it if necessary. When a record repeats a name, `occurrence` selects
   * among the duplicates: 0 for the first, 1 for the second.
   */
  named(name: string, occurrence = 0): Field {
    const sameName = this.byName.get(name) ?? [];
    if (occurrence < sameName.length) return sameName[occurrence];
    if (this.list.length >= this.maxColumns) {
      throw new Failure(`more than ${this.maxColumns} columns; raise the limit with --max-columns`);
    }
    const field: Field = { name, rank: this.list.length, declared: false, hidden: false };
    this.list.push(field);
    sameName.push(field);
    this.byName.set(name, sameName);
    return field;
  }

  /** True if `count` more fields can be added without exceeding the column limit. */
  hasRoomFor(count: number): boolean {
    return this.list.length + count <= this.maxColumns;
  }

  find(name: string): Field | undefined {
    return this.byName.get(name)?.[0];
  }

  has(name: string): boolean {
    return this.find(name) !== undefined;
  }

  /**
   * Returns the fields for a header or schema, and marks them as declared. A repeated name gets a separate field each
   * time.
   */
  declare(names: readonly string[]): Field[] {
    const seen = new Map<string, number>();
    return names.map((name) => {
      const occurrence = seen.get(name) ?? 0;
      seen.set(name, occurrence + 1);
      const field = this.named(name, occurrence);
      field.declared = true;
      return field;
    });
  }

  /** Removes all but the first `count` fields. Used to discard the fields that only a bad record introduced. */
  truncate(count: number): void {
    for (const field of this.list.splice(count)) this.byName.get(field.name)?.pop();
  }
}
