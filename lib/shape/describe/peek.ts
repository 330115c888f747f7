import { plural } from '../../base/failure.js';
import { type Batch, headerOf } from '../../batch/batch.js';
import type { Column, Field } from '../../batch/column.js';
import type { Stage } from '../../batch/stage.js';
import { KIND_MASK, MISSING, NESTED, NUMERAL } from '../../kernel/constants/tags.js';
import type { Findings } from '../../read/findings.js';
import { typeList, typeNameAt } from '../../value/schema/cell-types.js';
import type { PathNode } from '../../value/schema/path-tree.js';
import { type RowCounts, Tail } from '../slice.js';

/** How many rows `--peek` shows from the start, and how many from the end. */
export const PEEK_ROWS = 5;

/** What `--peek` learned of all the rows. It is complete before the first row is shown. */
export class Overview {
  rows = 0;
  /** The types of each column's values. */
  readonly types = new Map<Field, string>();

  /** The number of rows between the first and the last that are shown. */
  get omitted(): number {
    return Math.max(0, this.rows - 2 * PEEK_ROWS);
  }

  /** The size of the table, as in `1,000 rows, 4 columns`. */
  get size(): string {
    const counted = (count: number, noun: string): string =>
      plural(count, noun).replace(/^\d+/, count.toLocaleString('en'));
    return `${counted(this.rows, 'row')}, ${counted(this.types.size, 'column')}`;
  }
}

export interface PeekContext {
  overview: Overview;
  counts: RowCounts;
  findings: Pick<Findings, 'pathTrees' | 'input'>;
  /** True if a column of this name is computed, so that the type stored under that name is not its type. */
  isComputed(name: string): boolean;
  /** Set if the output cannot show where rows were left out. */
  note?(message: string): void;
}

/** The stage for `--peek`. It keeps the first and last rows, and records the types of the values in all of them. */
export class Peek implements Stage<Batch, Batch> {
  private readonly first: Batch[] = [];
  private readonly last = new Tail(PEEK_ROWS);
  private readonly types = new Map<Field, Set<string>>();
  /** The stored type of each path in the Arrow or Parquet input that is being read. */
  private storedTypes = new Map<string, string>();
  private input = 0;
  private rows = 0;

  constructor(private readonly context: PeekContext) {}

  push(batch: Batch): Batch[] {
    this.takeStoredTypes();
    for (const column of batch.columns) this.addTypes(column);
    const wanted = Math.min(batch.rows, Math.max(0, PEEK_ROWS - this.rows));
    if (wanted > 0) this.first.push(batch.slice(0, wanted));
    this.last.push(batch.slice(wanted));
    this.rows += batch.rows;
    return [];
  }

  *end(): Generator<Batch> {
    const { overview, counts, note } = this.context;
    if (this.rows + this.types.size === 0) return;
    overview.rows = this.rows;
    for (const [field, types] of this.types) {
      overview.types.set(field, typeList(types));
      // A column is shown even if its only values are in the rows that are left out.
      field.declared = true;
    }
    if (overview.omitted > 0) note?.(`these are the first and last ${PEEK_ROWS} of ${overview.size}`);
    yield headerOf([...this.types.keys()]);
    yield* this.first;
    // Row numbers continue after the gap.
    counts.skipped += overview.omitted;
    yield* this.last.end();
  }

  private takeStoredTypes(): void {
    const { findings } = this.context;
    if (findings.input !== this.input) this.storedTypes = new Map();
    this.input = findings.input;
    const addBelow = (parent: PathNode, prefix: string): void => {
      for (const [key, node] of parent.members) {
        this.storedTypes.set(prefix + key, typeList(node.types));
        addBelow(node, `${prefix}${key}.`);
      }
    };
    for (const { root } of findings.pathTrees.splice(0)) addBelow(root, '');
  }

  private addTypes(column: Column): void {
    const { field, tags } = column;
    if (field.hidden || (!field.declared && column.firstPresent() < 0)) return;
    const types = this.types.get(field) ?? new Set();
    this.types.set(field, types);
    const stored = !this.context.isComputed(field.name) && this.storedTypes.get(field.name);
    if (stored) return void types.add(stored);
    for (let row = 0, previous = MISSING; row < tags.length; row++) {
      const kind = tags[row] & KIND_MASK;
      // Cells of one kind have one type, except that nested ones are objects or arrays, and a numeral may be empty.
      const type = (kind !== previous || kind === NESTED || kind === NUMERAL) && typeNameAt(column, row);
      if (type) types.add(type);
      previous = kind;
    }
  }
}
