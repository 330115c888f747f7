// Flattens a column of objects into one column for each member: `user` becomes `user.id` and `user.name`.
import { type Column, type Field, MISSING, NESTED } from '../../batch/column.js';
import { ColumnBuilder } from '../../batch/column-builder.js';
import { hasMembers, type Member, membersOf, writeMember } from '../../value/nested/compact-json.js';

/**
 * The most member columns that one column is flattened into. An object with more keys is a map rather than a record. A
 * row that would exceed the limit is left unflattened.
 */
const MAX_MEMBERS = 255;

/**
 * Yields the leaf members of the JSON value at `start`, each with its column name, such as `a.b`. The name is `a["b"]`
 * instead if the key contains a dot, or if `taken` shows that the table already has a column called `a.b`.
 */
function* leavesOf(
  bytes: Buffer,
  start: number,
  parent: string,
  taken: ReadonlySet<string>,
): Generator<[name: string, member: Member]> {
  for (const member of membersOf(bytes, start)) {
    const plain = `${parent}.${member.key}`;
    const name = member.key.includes('.') || taken.has(plain) ? `${parent}[${JSON.stringify(member.key)}]` : plain;
    if (hasMembers(bytes, member.start)) yield* leavesOf(bytes, member.start, name, taken);
    else yield [name, member];
  }
}

/**
 * Builds the member columns of one column of objects. They rank where that column does, and it remains in the batch.
 */
export class MemberColumns {
  private readonly fields = new Map<string, Field>();

  constructor(
    private readonly parent: Field,
    private readonly taken: ReadonlySet<string>,
    private readonly opensArrays: boolean,
  ) {}

  private fieldNamed(name: string): Field {
    const { fields, parent } = this;
    if (!fields.has(name))
      fields.set(name, { name, rank: parent.rank + (fields.size + 1) / (MAX_MEMBERS + 3), isDerived: true, parent });
    return fields.get(name) as Field;
  }

  /** Returns the member columns for one batch. Cells that cannot be flattened go in a column named like the parent. */
  of(column: Column): Column[] {
    const { bytes, spans, rows } = column;
    const builders = new Map<string, ColumnBuilder>();
    const builderOf = (name: string): ColumnBuilder => {
      if (!builders.has(name)) builders.set(name, new ColumnBuilder(this.fieldNamed(name), rows, 64));
      return builders.get(name) as ColumnBuilder;
    };
    for (let row = 0; row < rows; row++) {
      if (column.kind(row) === MISSING) continue;
      const leaves =
        column.kind(row) === NESTED && (this.opensArrays || hasMembers(bytes, spans[2 * row]))
          ? [...leavesOf(bytes, spans[2 * row], this.parent.name, this.taken)]
          : [];
      const names = new Set(leaves.map(([name]) => name));
      const hasRoom = this.fields.size + [...names].filter((name) => !this.fields.has(name)).length <= MAX_MEMBERS;
      if (leaves.length === 0 || !hasRoom || names.size < leaves.length) {
        builderOf(this.parent.name).setFrom(row, column, row);
        continue;
      }
      for (const [name, member] of leaves) {
        const builder = builderOf(name);
        builder.close(row, writeMember(builder.out, bytes, member));
      }
    }
    return [...builders.values()].map((builder) => builder.finish());
  }
}
