import { BATCH_CELLS, BATCH_ROWS, Batch, byRank } from '../batch/batch.js';
import { TextBatchBuilder } from '../batch/batch-builder.js';
import { Column, MISSING, NESTED, UNICODE } from '../batch/column.js';
import { Fields } from '../batch/fields.js';
import { compactCopy } from '../batch/gather.js';
import type { Stage } from '../batch/stage.js';
import type { CellList } from '../kernel/jobs/cells.js';
import type { Kernel } from '../kernel/kernel.js';
import { hasMembers, type Member, membersOf, writeMember } from '../value/nested/compact-json.js';
import { membersByKey } from '../value/nested/members.js';

/** In automatic flattening, an object with more members than this stays in one column. */
const MAX_AUTO_FLATTEN_MEMBERS = 50;
/** In automatic flattening, objects that would add columns stay whole once there are this many columns. */
const MAX_AUTO_FLATTEN_COLUMNS = 200;

/**
 * Counts the cells that are non-empty objects. `others` is the same list with those cells made missing, or undefined if
 * no other cell has a value.
 */
function withoutObjects(cells: CellList): { objects: number; others?: CellList } {
  const { bytes, spans } = cells;
  // The tags are wrapped in a Buffer because its `includes` is a fast native search.
  const tags = Buffer.from(cells.tags.buffer, cells.tags.byteOffset, cells.tags.length);
  const isObject = (row: number): boolean => (tags[row] & ~UNICODE) === NESTED && hasMembers(bytes, spans[2 * row]);
  if (!tags.includes(NESTED) && !tags.includes(NESTED | UNICODE))
    return { objects: 0, others: tags.some(Boolean) ? cells : undefined };
  let [objects, present] = [0, 0];
  for (let row = 0; row < tags.length; row++) {
    if (tags[row] !== MISSING) present++;
    if (isObject(row)) objects++;
  }
  if (objects === present || objects === 0) return { objects, others: present > objects ? cells : undefined };
  const others = {
    bytes,
    spans: spans.map((edge, at) => (isObject(at >> 1) ? 0 : edge)),
    tags: cells.tags.map((tag, row) => (isObject(row) ? MISSING : tag)),
  };
  return { objects, others };
}

/** Expands nested objects into dotted columns: `{"a":{"b":1}}` gives `a.b`. Arrays and empty objects stay whole. */
export class Flatten implements Stage<Batch, Batch> {
  readonly keepsNothing = true;
  private readonly fields: Fields;
  private readonly builder: TextBatchBuilder;
  /**
   * The latest batch without rows. Its columns may be replaced by flattened ones, so it is emitted only if the input
   * has no rows at all.
   */
  private header: Batch | undefined;
  private sawRows = false;

  /**
   * `isAutomatic` is true if the user did not ask for flattening. Objects with very many keys are then left whole,
   * since they are probably maps keyed by data such as IDs.
   */
  constructor(
    private readonly kernel: Kernel,
    maxColumns: number | undefined,
    private readonly isAutomatic = false,
  ) {
    this.fields = new Fields(maxColumns);
    this.builder = new TextBatchBuilder(this.fields);
  }

  *push(batch: Batch): Generator<Batch> {
    if (batch.rows === 0) this.header = batch;
    else this.sawRows = true;
    const hidden = batch.columns.filter(({ field }) => field.hidden);
    const shown = batch.columns.filter(({ field }) => !field.hidden);
    for (let from = 0; from < batch.rows; ) {
      const flat = (from === 0 && this.flattenColumns(shown, batch.rows)) || this.flattenRows(shown, from, batch.rows);
      for (const { field } of shown) {
        const own = field.partition && this.fields.find(field.name);
        if (own) own.partition = field.partition;
      }
      yield new Batch(flat.rows, [...flat.columns, ...hidden.map((column) => column.slice(from, from + flat.rows))]);
      from += flat.rows;
    }
  }

  end(): Batch[] {
    return this.header && !this.sawRows ? [this.header] : [];
  }

  /**
   * The fast path, which flattens a column at a time. Returns undefined, so that the caller uses `flattenRows`, if the
   * rows add a new column, two names clash, or the batch or an object is too large.
   */
  private flattenColumns(columns: readonly Column[], rows: number): Batch | undefined {
    const leaves: Column[] = [];
    const names = new Set<string>();
    const addLeaves = (name: string, cells: CellList): boolean => {
      if (names.size === names.add(name).size) return false;
      const { objects, others } = withoutObjects(cells);
      if (others) {
        const field = this.fields.find(name);
        if (!field) return false;
        leaves.push(Column.of(field, others));
      }
      if (objects === 0) return true;
      const members = membersByKey(cells, this.kernel, true);
      const staysWhole =
        this.isAutomatic &&
        (this.fields.list.length >= MAX_AUTO_FLATTEN_COLUMNS || (members?.size ?? 0) > MAX_AUTO_FLATTEN_MEMBERS);
      return !!members && !staysWhole && [...members].every(([key, own]) => addLeaves(`${name}.${key}`, own));
    };
    const isFlat = rows <= BATCH_ROWS && columns.every((column) => addLeaves(column.field.name, column));
    return isFlat && (rows - 1) * leaves.length < BATCH_CELLS
      ? compactCopy(new Batch(rows, leaves.sort(byRank)), this.kernel)
      : undefined;
  }

  /** The general path, a row at a time. Stops before `to` if the output batch fills up. */
  private flattenRows(columns: readonly Column[], from: number, to: number): Batch {
    const { builder } = this;
    const dotted = columns.filter(({ field }) => field.name.includes('.'));
    try {
      for (let row = from; row < to && !builder.full; row++) {
        const literal = dotted.filter((column) => column.kind(row) !== MISSING).map(({ field }) => field.name);
        for (const column of columns) if (column.kind(row) !== MISSING) this.addCell(column, row, literal);
        builder.endRow();
      }
    } catch (error) {
      builder.flush();
      throw error;
    }
    return builder.flush()[0];
  }

  /** True if the JSON value at `start` is an object that should be expanded into columns. */
  private shouldExpand(name: string, bytes: Buffer, start: number): boolean {
    if (!this.isAutomatic || !hasMembers(bytes, start)) return hasMembers(bytes, start);
    const members = [...membersOf(bytes, start)];
    const isKnown = ({ key, start: own }: Member): boolean =>
      hasMembers(bytes, own) || this.fields.has(`${name}.${key}`);
    return (
      members.length <= MAX_AUTO_FLATTEN_MEMBERS &&
      (this.fields.list.length < MAX_AUTO_FLATTEN_COLUMNS || members.every(isKnown))
    );
  }

  private addCell(column: Column, row: number, literal: readonly string[]): void {
    const { bytes, spans, field: source } = column;
    if (column.kind(row) === NESTED && this.shouldExpand(source.name, bytes, spans[2 * row])) {
      this.addMembers(source.name, bytes, spans[2 * row], literal);
    } else {
      this.builder.out.copy(bytes, spans[2 * row], spans[2 * row + 1]);
      this.builder.close(this.fields.named(source.name), column.tags[row]);
    }
  }

  /**
   * Adds a cell for each member of the object at `start`. `taken` lists the names that belong to keys with a literal
   * dot. In `{"a.b":1,"a":{"b":2}}` the first key keeps the name `a.b`, and the nested member is named `a["b"]`.
   */
  private addMembers(parent: string, bytes: Buffer, start: number, taken: readonly string[]): void {
    const members = [...membersOf(bytes, start)];
    const dotted = members.filter(({ key }) => key.includes('.')).map(({ key }) => `${parent}.${key}`);
    for (const member of members) {
      const plain = `${parent}.${member.key}`;
      const name = taken.includes(plain) ? `${parent}[${JSON.stringify(member.key)}]` : plain;
      if (this.shouldExpand(name, bytes, member.start))
        this.addMembers(name, bytes, member.start, [...taken, ...dotted]);
      else this.builder.close(this.fields.named(name), writeMember(this.builder.out, bytes, member));
    }
  }
}
