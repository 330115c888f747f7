// JSON that is held in a string, as a container's log holds its program's: {"log":"{\"level\":\"info\"}\n"}.

import { BACKSLASH, isOpener, QUOTE, SPACE } from '../../base/ascii.js';
import type { Column } from '../../batch/column.js';
import { ColumnBuilder } from '../../batch/column-builder.js';
import { rowsWhere } from '../../batch/gather.js';
import { KIND_MASK, NESTED, TEXT, UNICODE } from '../../kernel/constants/tags.js';
import { stringAt } from './compact-json.js';

const STRING_OR_SPACE = /("[^"\\]*(?:\\.[^"\\]*)*")|\s+/g;
const cache = new WeakMap<Column, Column>();

/** Returns the text as compact JSON, with its numbers as written, if it is an object or an array. */
function compactJson(text: string): string | undefined {
  try {
    return typeof JSON.parse(text) === 'object' ? text.replace(STRING_OR_SPACE, '$1') : undefined;
  } catch {
    return undefined;
  }
}

/** Returns compact JSON if the value from `start` to `end` is a JSON string that holds an object or an array. */
export function jsonInString(bytes: Buffer, start: number, end: number): Buffer | undefined {
  const first = bytes[start + 1];
  if (bytes[start] !== QUOTE || !(isOpener(first) || first === SPACE || first === BACKSLASH)) return undefined;
  const text = stringAt(bytes, start, end);
  const json = /^\s*[[{]/.test(text) ? compactJson(text) : undefined;
  return json === undefined ? undefined : Buffer.from(json);
}

function startsLikeJson({ bytes, spans, tags }: Column, row: number): boolean {
  let at = spans[2 * row];
  if ((tags[row] & KIND_MASK) !== TEXT) return false;
  while (at < spans[2 * row + 1] && bytes[at] <= SPACE) at++;
  return at < spans[2 * row + 1] && isOpener(bytes[at]);
}

/** Returns the column with each string that holds a JSON object or array turned into a nested cell. */
export function withEmbeddedJson(column: Column): Column {
  let result = cache.get(column);
  if (result) return result;
  const rows = rowsWhere(column.rows, (row) => startsLikeJson(column, row));
  result = column;
  if (rows.length > 0) {
    const builder = new ColumnBuilder(column.field, column.rows);
    for (let row = 0, next = 0; row < column.rows; row++) {
      const json = rows[next] === row ? compactJson(column.text(rows[next++])) : undefined;
      if (json === undefined) builder.setFrom(row, column, row);
      else builder.setText(row, NESTED | UNICODE, json);
    }
    result = builder.finish();
  }
  cache.set(column, result);
  return result;
}
