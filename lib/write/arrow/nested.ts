// Splits a column of lists or objects into the columns of its items or members, as Arrow stores them.

import { OPEN_BRACKET } from '../../base/ascii.js';
import { ByteWriter } from '../../batch/bytes.js';
import { Column, NESTED } from '../../batch/column.js';
import { ColumnBuilder } from '../../batch/column-builder.js';
import { membersOf, writeMember } from '../../value/nested/compact-json.js';

const ESCAPED_SURROGATE = /\\ud[89a-f]/i;

/** `json` is a list or an object that only JSON text can hold: it has half a surrogate pair, which UTF-8 cannot encode. */
export type Container = 'list' | 'struct' | 'json';

/** Returns a function that says what a cell holds, or undefined if it is not nested. */
export function containerFinder(column: Column): (row: number) => Container | undefined {
  let hasEscapes: boolean | undefined;
  return (row) => {
    if (column.kind(row) !== NESTED) return undefined;
    hasEscapes ??= column.bytes.includes('\\u');
    if (hasEscapes && ESCAPED_SURROGATE.test(column.text(row))) return 'json';
    return column.bytes[column.spans[2 * row]] === OPEN_BRACKET ? 'list' : 'struct';
  };
}

export interface Lists {
  /** The items of row `r` run from `offsets[r]` up to `offsets[r + 1]`. */
  items: Column;
  offsets: Int32Array;
  /** 1 for each row that is a list. */
  fits: Uint8Array;
}

export function splitLists(column: Column): Lists {
  const { bytes, rows } = column;
  const containerAt = containerFinder(column);
  const [offsets, fits, out] = [new Int32Array(rows + 1), new Uint8Array(rows), new ByteWriter()];
  const spans: number[] = [];
  const tags: number[] = [];
  for (let row = 0; row < rows; row++) {
    if (containerAt(row) === 'list') {
      fits[row] = 1;
      for (const item of membersOf(bytes, column.spans[2 * row])) {
        spans.push(out.length);
        tags.push(writeMember(out, bytes, item));
        spans.push(out.length);
      }
    }
    offsets[row + 1] = tags.length;
  }
  const items = new Column(column.field, out.written(), new Int32Array(spans), new Uint8Array(tags));
  return { items, offsets, fits };
}

export interface Structs {
  members: Column[];
  /** 1 for each row that is an object with exactly the given keys, in their order. Other rows have no members. */
  fits: Uint8Array;
}

export function splitStructs(column: Column, keys: readonly string[]): Structs {
  const { bytes, spans, rows } = column;
  const containerAt = containerFinder(column);
  const builders = keys.map(() => new ColumnBuilder(column.field, rows));
  const fits = new Uint8Array(rows);
  for (let row = 0; row < rows; row++) {
    if (containerAt(row) !== 'struct') continue;
    const members = [...membersOf(bytes, spans[2 * row])];
    if (members.length !== keys.length || members.some(({ key }, at) => key !== keys[at])) continue;
    fits[row] = 1;
    for (let at = 0; at < keys.length; at++) builders[at].close(row, writeMember(builders[at].out, bytes, members[at]));
  }
  return { members: builders.map((builder) => builder.finish()), fits };
}
