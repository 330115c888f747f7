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
import { cellsAt } from './members.js';
import type { PathSuffix } from './path.js';
import { fansOut, plainPath, stepAllInto, stepInto, suffixInside } from './path.js';

/** One member of an object, or item of an array, within the compact JSON of a nested cell. */
export interface Member {
  key: string;
  /** Where its key starts; for an item, the same as `start`. */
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

/** The members of the value at `start`, none if it is a scalar. Nested cells are valid and compact, and not checked. */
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

/** Whether the value at `start` is an object that is not empty. */
export function hasMembers(bytes: Buffer, start: number): boolean {
  return bytes[start] === OPEN_BRACE && bytes[start + 1] !== CLOSE_BRACE;
}

/** The member at a path. A key with dots of its own wins over going deeper. */
function memberAt(bytes: Buffer, start: number, rest: PathSuffix): Member | undefined {
  let deeper: Member | undefined;
  for (const member of membersOf(bytes, start)) {
    const left = stepInto(rest, member.key);
    if (left === '') return member;
    if (left !== undefined) deeper ??= memberAt(bytes, member.start, left);
  }
  return deeper;
}

/** The members at a path that fans out. */
function* membersAt(bytes: Buffer, start: number, rest: PathSuffix): Generator<Member> {
  for (const member of membersOf(bytes, start)) {
    const left = stepInto(rest, member.key);
    if (left === '') yield member;
    else if (left !== undefined) yield* membersAt(bytes, member.start, left);
  }
}

/** Writes a member's value as the text of a cell, and returns its tag. */
export function writeMember(out: ByteWriter, bytes: Buffer, { start, end }: Member): number {
  if (bytes[start] === QUOTE) return writeUnescaped(out, bytes, start + 1, end - 1);
  out.copy(bytes, start, end);
  if (isOpener(bytes[start])) return NESTED | UNICODE;
  return { t: BOOLEAN, f: BOOLEAN, n: NULL }[String.fromCharCode(bytes[start])] ?? NUMBER;
}

/** Writes what is at a path in a nested cell, and returns its tag: `MISSING` if nothing is. */
function writeOne(out: ByteWriter, bytes: Buffer, start: number, rest: PathSuffix): number {
  const member = memberAt(bytes, start, rest);
  return member ? writeMember(out, bytes, member) : MISSING;
}

/** Likewise for a path that fans out, whose values make an array. */
function writeAll(out: ByteWriter, bytes: Buffer, start: number, rest: PathSuffix): number {
  let count = 0;
  for (const member of membersAt(bytes, start, rest)) {
    out.byte(count++ === 0 ? OPEN_BRACKET : COMMA);
    out.copy(bytes, member.start, member.end);
  }
  if (count > 0) out.byte(CLOSE_BRACKET);
  return count > 0 ? NESTED | UNICODE : MISSING;
}

/** The column that a user names: by its key, or by a path into nested cells. In each row the literal key wins. */
export function columnNamed(batch: Batch, name: string, kernel?: Kernel): Column | undefined {
  const withKey = (key: string): Column | undefined => batch.columns.find(({ field }) => field.name === key);
  if (!/[.[]/.test(name)) return withKey(name);
  const literal = withKey(name) ?? withKey(plainPath(name));
  const parents = batch.columns.flatMap((column) => {
    const rest = suffixInside(name, column.field.name);
    return rest === undefined ? [] : { column, rest };
  });
  if (parents.length === 0 || literal?.field.isDerived) return literal;
  const isSimple = kernel && !literal && parents.length === 1 && !fansOut(name);
  const cells = isSimple && cellsAt(parents[0].column, parents[0].rest, kernel);
  if (cells) return Column.of({ name, rank: 0 }, cells);
  const write = fansOut(name) ? writeAll : writeOne;
  const builder = new ColumnBuilder(literal?.field ?? { name, rank: 0 }, batch.rows);
  for (let row = 0; row < batch.rows; row++) {
    if (literal && literal.kind(row) !== MISSING) {
      builder.setFrom(row, literal, row);
      continue;
    }
    for (const { column, rest } of parents) {
      const tag = column.kind(row) === NESTED ? write(builder.out, column.bytes, column.spans[2 * row], rest) : MISSING;
      if (tag === MISSING) continue;
      builder.close(row, tag);
      break;
    }
  }
  return builder.finish();
}

/** The items of a column's nested cells as a column of their own, where those of each row start among them, and the row of each. */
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

/** The keys found directly inside a column's nested cells. */
export function keysInside(column: Column): Set<string> {
  const keys = new Set<string>();
  for (let row = 0; row < column.rows; row++) {
    if (column.kind(row) === NESTED)
      for (const { key } of membersOf(column.bytes, column.spans[2 * row])) keys.add(key);
  }
  return keys;
}

function writeWithout(out: ByteWriter, bytes: Buffer, start: number, end: number, rests: readonly PathSuffix[]): void {
  if (rests.length === 0 || !isOpener(bytes[start])) {
    out.copy(bytes, start, end);
    return;
  }
  const members = [...membersOf(bytes, start)].map((member) => ({ member, left: stepAllInto(rests, member.key) }));
  // A key with dots of its own wins over going deeper.
  const open = rests.filter((rest) => !members.some(({ member }) => stepInto(rest, member.key) === ''));
  out.byte(bytes[start]);
  for (const [at, { member }] of members.filter(({ left }) => !left.includes('')).entries()) {
    if (at > 0) out.byte(COMMA);
    out.copy(bytes, member.keyStart, member.start);
    writeWithout(out, bytes, member.start, member.end, stepAllInto(open, member.key));
  }
  out.byte(bytes[end - 1]);
}

/** The column with the members at these paths taken out of each nested cell, all at once, so that no index shifts. */
export function withoutPaths(column: Column, rests: readonly PathSuffix[]): Column {
  const { bytes, spans, tags } = column;
  const builder = new ColumnBuilder(column.field, column.rows);
  for (let row = 0; row < column.rows; row++) {
    if (column.kind(row) !== NESTED) {
      builder.setFrom(row, column, row);
      continue;
    }
    writeWithout(builder.out, bytes, spans[2 * row], spans[2 * row + 1], rests);
    builder.close(row, tags[row]);
  }
  return builder.finish();
}
