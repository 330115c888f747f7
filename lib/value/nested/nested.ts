// Reads values inside nested cells (objects and arrays, stored as compact JSON) straight from their bytes.
// path.ts has the grammar of paths such as `a.b[0]`, follow.ts follows them, members.ts is the kernel's faster way to
// do so, and indent.ts pretty-prints a nested cell.
import { CLOSE_BRACKET, COMMA, OPEN_BRACKET } from '../../base/ascii.js';
import type { Batch } from '../../batch/batch.js';
import type { ByteWriter } from '../../batch/bytes.js';
import { Column, MEANING_MASK, MISSING, NESTED, UNICODE } from '../../batch/column.js';
import { ColumnBuilder } from '../../batch/column-builder.js';
import type { Kernel } from '../../kernel/kernel.js';
import { membersOf, writeMember } from './compact-json.js';
import { withEmbeddedJson } from './embedded.js';
import { type Found, type Parent, valuesAt } from './follow.js';
import { cellsAt } from './members.js';
import { pairsIn } from './pairs.js';
import { fansOut, normalisePath, suffixInside } from './path.js';

/** Writes values as one JSON array, and returns its tag. */
function writeList(out: ByteWriter, values: readonly Found[]): number {
  for (const [at, { bytes, start, end }] of values.entries()) {
    out.byte(at === 0 ? OPEN_BRACKET : COMMA);
    out.copy(bytes, start, end);
  }
  out.byte(CLOSE_BRACKET);
  return NESTED | UNICODE;
}

/** Returns the column whose own name is `name`, in any spelling of that path. */
export function literalColumn({ columns }: Batch, name: string): Column | undefined {
  const withKey = (key: string): Column | undefined => columns.find(({ field }) => field.name === key);
  return withKey(name) ?? (/[.[]/.test(name) ? withKey(normalisePath(name)) : undefined);
}

/** Returns the columns that a path leads into, with their strings of JSON parsed. */
export function parentsOf(batch: Batch, path: string): Parent[] {
  return batch.columns.flatMap((column) => {
    const suffix = suffixInside(path, column.field.name);
    return suffix === undefined ? [] : { column: withEmbeddedJson(column), suffix };
  });
}

/**
 * Returns the column that the user means by `name`, which is a column's name or a path into nested cells, or undefined
 * if there is none. If there is both a column `a.b` and a nested column `a`, each row takes its cell from `a.b` unless
 * that cell is missing. A path also leads into a string that holds JSON, and into a list of pairs.
 */
export function columnNamed(batch: Batch, name: string, kernel?: Kernel): Column | undefined {
  const literal = literalColumn(batch, name);
  if (!/[.[]/.test(name)) return literal;
  const parents = parentsOf(batch, name);
  if (parents.length === 0 || literal?.field.isDerived) return literal;
  const isSimple = kernel && !literal && parents.length === 1 && !fansOut(name);
  const cells = isSimple && cellsAt(parents[0].column, parents[0].suffix, kernel);
  if (cells) return Column.of({ name, rank: 0 }, cells);
  const wantsAll = fansOut(name);
  const builder = new ColumnBuilder(literal?.field ?? { name, rank: 0 }, batch.rows);
  for (let row = 0; row < batch.rows; row++) {
    if (literal && literal.kind(row) !== MISSING) {
      builder.setFrom(row, literal, row);
      continue;
    }
    const found = valuesAt(parents, row, wantsAll);
    if (found.length === 0) continue;
    builder.close(row, wantsAll ? writeList(builder.out, found) : writeMember(builder.out, found[0].bytes, found[0]));
  }
  return builder.finish();
}

/**
 * Expands a column so that each member of a nested cell becomes a row of `items`. Any other cell becomes one item. The
 * items of row `r` run from `starts[r]` up to `starts[r + 1]`, and `owners[i]` is the row that item `i` came from.
 */
export function itemsOf(column: Column): { items: Column; starts: number[]; owners: number[] } {
  const { bytes, spans, tags, rows } = column;
  const lists = Array.from({ length: rows }, (_, row) =>
    column.kind(row) === NESTED ? [...membersOf(bytes, spans[2 * row])] : [undefined],
  );
  const starts = [0];
  for (const list of lists) starts.push(starts[starts.length - 1] + list.length);
  const builder = new ColumnBuilder(column.field, starts[rows]);
  for (const [row, list] of lists.entries()) {
    for (const [at, member] of list.entries()) {
      if (member) builder.close(starts[row] + at, writeMember(builder.out, bytes, member) | (tags[row] & MEANING_MASK));
      else builder.setFrom(starts[row], column, row);
    }
  }
  return { items: builder.finish(), starts, owners: lists.flatMap((list, row) => list.map(() => row)) };
}

/** Returns the names that a path can go on with inside a column: its keys, and the names in its lists of pairs. */
export function namesInside(given: Column): Set<string> {
  const column = withEmbeddedJson(given);
  const names = keysInside(column);
  for (let row = 0; row < column.rows; row++) {
    if (column.kind(row) === NESTED)
      for (const { name } of pairsIn(column.bytes, column.spans[2 * row])) names.add(name);
  }
  return names;
}

/** Returns the top-level keys of a column's nested cells, and of its strings that hold JSON. */
export function keysInside(given: Column): Set<string> {
  const column = withEmbeddedJson(given);
  const keys = new Set<string>();
  for (let row = 0; row < column.rows; row++) {
    if (column.kind(row) === NESTED)
      for (const { key } of membersOf(column.bytes, column.spans[2 * row])) keys.add(key);
  }
  return keys;
}
