// An object with one scalar member, such as DynamoDB's `{"N":"9"}` or MongoDB's `{"$date":{"$numberLong":"0"}}`, only
// wraps that scalar. It is compared and sorted as the scalar, but is shown, written and grouped as the object.

import { COMMA, OPEN_BRACE, OPEN_BRACKET } from '../../base/ascii.js';
import { type Column, kindsAmong } from '../../batch/column.js';
import { ColumnBuilder } from '../../batch/column-builder.js';
import { NESTED, TEXT } from '../../kernel/constants/tags.js';
import { type Member, membersOf, writeMember } from '../nested/compact-json.js';
import { MEANINGS, meaningAt } from './meaning.js';

/** Keys that say that their string is a number, which then equals a number in a condition. */
const NUMBER_KEY = /^(?:N|\$number\w+|(?:int|integer|long|double)Value)$/;
const LOWER_N = 0x6e;
const cache = new WeakMap<Column, Column>();

/** Returns the scalar that a cell wraps. Null does not count, so that an object never equals null. */
function wrappedAt(column: Column, row: number): Member | undefined {
  if (column.kind(row) !== NESTED) return undefined;
  const { bytes, spans } = column;
  let member: Member | undefined;
  let start = spans[2 * row];
  while (bytes[start] === OPEN_BRACE) {
    member = membersOf(bytes, start).next().value;
    if (!member || bytes[member.end] === COMMA) return undefined;
    start = member.start;
  }
  return bytes[start] === OPEN_BRACKET || bytes[start] === LOWER_N ? undefined : member;
}

/** Returns a MongoDB date in milliseconds as ISO text. One column can have both forms, as dates before 1970 are numbers. */
function dateOf(json: string): string | undefined {
  const milliseconds = /^\{"\$date":(?:\{"\$numberLong":")?(-?\d{1,15})"?\}/.exec(json)?.[1];
  return milliseconds && new Date(Number(milliseconds)).toISOString();
}

/** Returns the column with each wrapped scalar in place of its object, and with the meaning that the object had. */
export function withScalarsUnwrapped(column: Column): Column {
  let result = cache.get(column);
  if (result) return result;
  if (!(kindsAmong(column.tags) & (1 << NESTED))) return column;
  const members = Array.from(column.tags, (_, row) => wrappedAt(column, row));
  result = column;
  if (members.some(Boolean)) {
    const builder = new ColumnBuilder(column.field, column.rows);
    for (const [row, member] of members.entries()) {
      if (!member) {
        builder.setFrom(row, column, row);
        continue;
      }
      const meaning = meaningAt(column, row);
      const mark = meaning?.isQuoted && NUMBER_KEY.test(member.key) ? MEANINGS.point.mark : (meaning?.mark ?? 0);
      const date = member.key.startsWith('$') ? dateOf(column.text(row)) : undefined;
      if (date) builder.setText(row, TEXT | mark, date);
      else builder.close(row, writeMember(builder.out, column.bytes, member) | mark);
    }
    result = builder.finish();
  }
  cache.set(column, result);
  return result;
}
