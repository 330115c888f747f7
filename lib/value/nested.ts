import { BACKSLASH, COMMA, isCloser, isOpener, OPEN_BRACE, QUOTE } from '../base/ascii.js';
import type { Batch } from '../batch/batch.js';
import type { ByteWriter } from '../batch/bytes.js';
import { BOOLEAN, type Column, type Field, MISSING, NESTED, NULL, NUMBER, UNICODE } from '../batch/column.js';
import { ColumnBuilder } from '../batch/column-builder.js';
import { writeUnescaped } from './json-string.js';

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

/** The member at a dotted path. A key with dots of its own wins over going deeper. */
function memberAt(bytes: Buffer, start: number, path: string): Member | undefined {
  let deeper: Member | undefined;
  for (const member of membersOf(bytes, start)) {
    if (member.key === path) return member;
    if (isInside(path, member.key)) deeper ??= memberAt(bytes, member.start, path.slice(member.key.length + 1));
  }
  return deeper;
}

export function isInside(path: string, parent: string): boolean {
  return path[parent.length] === '.' && path.startsWith(parent);
}

/** Writes a member's value as the text of a cell, and returns its tag. */
export function writeMember(out: ByteWriter, bytes: Buffer, { start, end }: Member): number {
  if (bytes[start] === QUOTE) return writeUnescaped(out, bytes, start + 1, end - 1);
  out.copy(bytes, start, end);
  if (isOpener(bytes[start])) return NESTED | UNICODE;
  return { t: BOOLEAN, f: BOOLEAN, n: NULL }[String.fromCharCode(bytes[start])] ?? NUMBER;
}

function memberOfCell(parent: Column, row: number, path: string): Member | undefined {
  if (parent.kind(row) !== NESTED) return undefined;
  return memberAt(parent.bytes, parent.spans[2 * row], path.slice(parent.field.name.length + 1));
}

/** The column that a user names: by its key, or by a dotted path into nested cells. In each row the literal key wins. */
export function columnNamed(batch: Batch, name: string): Column | undefined {
  const literal = batch.columns.find(({ field }) => field.name === name);
  const parents = name.includes('.') ? batch.columns.filter(({ field }) => isInside(name, field.name)) : [];
  if (parents.length === 0) return literal;
  const field: Field = literal?.field ?? { name, rank: 0 };
  const builder = new ColumnBuilder(field, batch.rows);
  for (let row = 0; row < batch.rows; row++) {
    if (literal && literal.kind(row) !== MISSING) {
      builder.setFrom(row, literal, row);
      continue;
    }
    for (const parent of parents) {
      const member = memberOfCell(parent, row, name);
      if (!member) continue;
      builder.close(row, writeMember(builder.out, parent.bytes, member));
      break;
    }
  }
  return builder.finish();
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

/** The column with the member at a dotted path taken out of each nested cell. */
export function withoutPath(column: Column, path: string): Column {
  const { bytes, spans, tags } = column;
  const builder = new ColumnBuilder(column.field, column.rows);
  for (let row = 0; row < column.rows; row++) {
    const member = memberOfCell(column, row, path);
    if (!member) {
      builder.setFrom(row, column, row);
      continue;
    }
    const commaAfter = bytes[member.end] === COMMA;
    const commaBefore = !commaAfter && bytes[member.keyStart - 1] === COMMA;
    builder.out.copy(bytes, spans[2 * row], member.keyStart - Number(commaBefore));
    builder.out.copy(bytes, member.end + Number(commaAfter), spans[2 * row + 1]);
    builder.close(row, tags[row]);
  }
  return builder.finish();
}
