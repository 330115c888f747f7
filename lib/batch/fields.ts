import { Failure } from '../base/failure.js';
import type { Field } from './column.js';

export const DEFAULT_MAX_COLUMNS = 16_384;

/** The fields of one stream, in order of first appearance. A field's rank is its index here. */
export class Fields {
  readonly list: Field[] = [];
  private readonly byName = new Map<string, Field[]>();

  constructor(private readonly maxColumns = DEFAULT_MAX_COLUMNS) {}

  /** The field of this name; `occurrence` counts from 0 where one record repeats the name. */
  named(name: string, occurrence = 0): Field {
    const namesakes = this.byName.get(name) ?? [];
    if (occurrence < namesakes.length) return namesakes[occurrence];
    if (this.list.length >= this.maxColumns) {
      throw new Failure(`more than ${this.maxColumns} columns; raise the limit with --max-columns`);
    }
    const field: Field = { name, rank: this.list.length, declared: false, hidden: false };
    this.list.push(field);
    namesakes.push(field);
    this.byName.set(name, namesakes);
    return field;
  }

  /** Whether so many more fields stay within the limit. */
  hasRoomFor(count: number): boolean {
    return this.list.length + count <= this.maxColumns;
  }

  find(name: string): Field | undefined {
    return this.byName.get(name)?.[0];
  }

  has(name: string): boolean {
    return this.find(name) !== undefined;
  }

  /** The fields of a header or schema, one for each name even where names repeat. */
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

  /** Forgets the fields after the first `count`: those that only a damaged record brought. */
  truncate(count: number): void {
    for (const field of this.list.splice(count)) this.byName.get(field.name)?.pop();
  }
}
