import { isOpener, QUOTE } from '../../../base/ascii.js';
import type { Batch } from '../../../batch/batch.js';
import { TextBatchBuilder } from '../../../batch/batch-builder.js';
import type { Field } from '../../../batch/column.js';
import type { Fields } from '../../../batch/fields.js';
import { type Member, membersOf, writeMember } from '../../../value/nested/compact-json.js';

/**
 * Converts an object of columns, such as `{"a":[1,2],"b":[3,4]}`, to batches. `json` must be compact. `onScalar` is
 * called for each member that is a scalar and therefore not a column.
 */
export function* rowsOfColumns(
  json: Buffer,
  fields: Fields,
  onScalar: (key: string, text: string) => void,
): Generator<Batch> {
  const columns: { field: Field; cells: Iterator<Member> }[] = [];
  for (const { key, start, end } of membersOf(json, 0)) {
    if (isOpener(json[start])) columns.push({ field: fields.named(key), cells: membersOf(json, start) });
    else
      onScalar(
        key,
        json[start] === QUOTE ? JSON.parse(json.toString('utf8', start, end)) : json.toString('latin1', start, end),
      );
  }
  const builder = new TextBatchBuilder(fields);
  for (let hasCells = true; hasCells; ) {
    hasCells = false;
    for (const { field, cells } of columns) {
      const { done, value } = cells.next();
      if (!done) builder.close(field, writeMember(builder.out, json, value));
      hasCells ||= !done;
    }
    if (hasCells) builder.endRow();
    if (builder.full || !hasCells) yield* builder.flush();
  }
}
