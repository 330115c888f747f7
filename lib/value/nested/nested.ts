// Reads values inside nested cells (objects and arrays, stored as compact JSON) straight from their bytes.
// path.ts has the grammar of paths such as `a.b[0]`, members.ts is the kernel's faster way to follow them, and
// indent.ts pretty-prints a nested cell.
import {
  BACKSLASH,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COMMA,
  isCloser,
  isOpener,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
} from '../../base/ascii.js';
import type { Batch } from '../../batch/batch.js';
import type { ByteWriter } from '../../batch/bytes.js';
import { BOOLEAN, Column, MEANING_MASK, MISSING, NESTED, NULL, NUMBER, UNICODE } from '../../batch/column.js';
import { ColumnBuilder } from '../../batch/column-builder.js';
import type { Kernel } from '../../kernel/kernel.js';
import { writeUnescaped } from '../json-string.js';
import { withEmbeddedJson } from './embedded.js';
import { cellsAt } from './members.js';
import { fansOut, normalisePath, type PathSuffix, stepAllInto, stepInto, suffixInside } from './path.js';

/** One member of an object, or one item of an array, as byte offsets into the compact JSON of a nested cell. */
export interface Member {
  /** The unescaped key. For an array item, its index. */
  key: string;
  /** The offset of the key's opening quote. For an array item, the same as `start`. */
  keyStart: number;
  start: number;
  end: number;
}

function endOfString(bytes: Buffer, quote: number): number {
  let at = quote + 1;
  while (bytes[at] !== QUOTE) at += bytes[at] === BACKSLASH ? 2 : 1;
  return at + 1;
}

function endOfValue(bytes: Buffer, start: number): number {
  let at = start;
  for (let depth = 0; depth > 0 || (bytes[at] !== COMMA && !isCloser(bytes[at])); ) {
    depth += isOpener(bytes[at]) ? 1 : isCloser(bytes[at]) ? -1 : 0;
    at = bytes[at] === QUOTE ? endOfString(bytes, at) : at + 1;
  }
  return at;
}

/**
 * Yields the members of the object or array at `start`, or nothing for a scalar. The syntax is not checked, because a
 * nested cell is always valid, compact JSON.
 */
export function* membersOf(bytes: Buffer, start: number): Generator<Member> {
  if (!isOpener(bytes[start]) || isCloser(bytes[start + 1])) return;
  for (let at = start, index = 0; index === 0 || bytes[at] === COMMA; index++) {
    const keyStart = at + 1;
    const valueStart = bytes[start] === OPEN_BRACE ? endOfString(bytes, keyStart) + 1 : keyStart;
    const raw = valueStart === keyStart ? `${index}` : bytes.toString('utf8', keyStart + 1, valueStart - 2);
    at = endOfValue(bytes, valueStart);
    yield { key: raw.includes('\\') ? JSON.parse(`"${raw}"`) : raw, keyStart, start: valueStart, end: at };
  }
}

/** True if the value at `start` is an object that is not empty. */
export function hasMembers(bytes: Buffer, start: number): boolean {
  return bytes[start] === OPEN_BRACE && bytes[start + 1] !== CLOSE_BRACE;
}

/** Finds the member at a path. For `a.b`, a key that is literally `"a.b"` takes precedence over `b` inside `a`. */
function memberAt(bytes: Buffer, start: number, suffix: PathSuffix): Member | undefined {
  let deeper: Member | undefined;
  for (const member of membersOf(bytes, start)) {
    const remaining = stepInto(suffix, member.key);
    if (remaining === '') return member;
    if (remaining !== undefined) deeper ??= memberAt(bytes, member.start, remaining);
  }
  return deeper;
}

/** Yields every member that matches a path with a wildcard step, such as `tags[]`. */
function* membersAt(bytes: Buffer, start: number, suffix: PathSuffix): Generator<Member> {
  for (const member of membersOf(bytes, start)) {
    const remaining = stepInto(suffix, member.key);
    if (remaining === '') yield member;
    else if (remaining !== undefined) yield* membersAt(bytes, member.start, remaining);
  }
}

/** Writes a member's value as the text of a cell, and returns its tag. */
export function writeMember(out: ByteWriter, bytes: Buffer, { start, end }: Member): number {
  if (bytes[start] === QUOTE) return writeUnescaped(out, bytes, start + 1, end - 1);
  out.copy(bytes, start, end);
  if (isOpener(bytes[start])) return NESTED | UNICODE;
  return { t: BOOLEAN, f: BOOLEAN, n: NULL }[String.fromCharCode(bytes[start])] ?? NUMBER;
}

/** Writes the value at a path inside a nested cell, and returns its tag, or `MISSING` if there is no such value. */
function writeOne(out: ByteWriter, bytes: Buffer, start: number, suffix: PathSuffix): number {
  const member = memberAt(bytes, start, suffix);
  return member ? writeMember(out, bytes, member) : MISSING;
}

/**
 * Writes all the values that match a wildcard path as one JSON array, and returns its tag, or `MISSING` if none match.
 */
function writeAll(out: ByteWriter, bytes: Buffer, start: number, suffix: PathSuffix): number {
  let count = 0;
  for (const member of membersAt(bytes, start, suffix)) {
    out.byte(count++ === 0 ? OPEN_BRACKET : COMMA);
    out.copy(bytes, member.start, member.end);
  }
  if (count > 0) out.byte(CLOSE_BRACKET);
  return count > 0 ? NESTED | UNICODE : MISSING;
}

/**
 * Returns the column that the user means by `name`, which is a column's name or a path into nested cells, or undefined
 * if there is none. If there is both a column `a.b` and a nested column `a`, each row takes its cell from `a.b` unless
 * that cell is missing. A path also leads into a string that holds JSON.
 */
export function columnNamed(batch: Batch, name: string, kernel?: Kernel): Column | undefined {
  const withKey = (key: string): Column | undefined => batch.columns.find(({ field }) => field.name === key);
  if (!/[.[]/.test(name)) return withKey(name);
  const literal = withKey(name) ?? withKey(normalisePath(name));
  const parents = batch.columns.flatMap((column) => {
    const suffix = suffixInside(name, column.field.name);
    return suffix === undefined ? [] : { column: withEmbeddedJson(column), suffix };
  });
  if (parents.length === 0 || literal?.field.isDerived) return literal;
  const isSimple = kernel && !literal && parents.length === 1 && !fansOut(name);
  const cells = isSimple && cellsAt(parents[0].column, parents[0].suffix, kernel);
  if (cells) return Column.of({ name, rank: 0 }, cells);
  const write = fansOut(name) ? writeAll : writeOne;
  const builder = new ColumnBuilder(literal?.field ?? { name, rank: 0 }, batch.rows);
  for (let row = 0; row < batch.rows; row++) {
    if (literal && literal.kind(row) !== MISSING) {
      builder.setFrom(row, literal, row);
      continue;
    }
    for (const { column, suffix } of parents) {
      const tag =
        column.kind(row) === NESTED ? write(builder.out, column.bytes, column.spans[2 * row], suffix) : MISSING;
      if (tag === MISSING) continue;
      builder.close(row, tag);
      break;
    }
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

/** Returns the top-level keys of a column's nested cells. */
export function keysInside(column: Column): Set<string> {
  const keys = new Set<string>();
  for (let row = 0; row < column.rows; row++) {
    if (column.kind(row) === NESTED)
      for (const { key } of membersOf(column.bytes, column.spans[2 * row])) keys.add(key);
  }
  return keys;
}

/** Copies the JSON value from `start` to `end`, leaving out the members at the paths in `suffixes`. */
function writeWithout(
  out: ByteWriter,
  bytes: Buffer,
  start: number,
  end: number,
  suffixes: readonly PathSuffix[],
): void {
  if (suffixes.length === 0 || !isOpener(bytes[start])) {
    out.copy(bytes, start, end);
    return;
  }
  const members = [...membersOf(bytes, start)].map((member) => ({
    member,
    remaining: stepAllInto(suffixes, member.key),
  }));
  // A path that matches a whole key here, as `a.b` matches the key `"a.b"`, is not also followed into `a`.
  const unmatched = suffixes.filter((suffix) => !members.some(({ member }) => stepInto(suffix, member.key) === ''));
  out.byte(bytes[start]);
  for (const [at, { member }] of members.filter(({ remaining }) => !remaining.includes('')).entries()) {
    if (at > 0) out.byte(COMMA);
    out.copy(bytes, member.keyStart, member.start);
    writeWithout(out, bytes, member.start, member.end, stepAllInto(unmatched, member.key));
  }
  out.byte(bytes[end - 1]);
}

/**
 * Returns the column with the members at these paths removed from each nested cell. All are removed in one pass, so
 * that removing `a[0]` does not change which item `a[1]` refers to.
 */
export function withoutPaths(column: Column, suffixes: readonly PathSuffix[]): Column {
  const { bytes, spans, tags } = column;
  const builder = new ColumnBuilder(column.field, column.rows);
  for (let row = 0; row < column.rows; row++) {
    if (column.kind(row) !== NESTED) {
      builder.setFrom(row, column, row);
      continue;
    }
    writeWithout(builder.out, bytes, spans[2 * row], spans[2 * row + 1], suffixes);
    builder.close(row, tags[row]);
  }
  return builder.finish();
}
