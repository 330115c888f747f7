import { QUOTE } from '../../../base/ascii.js';
import { membersOf } from '../../../value/nested/compact-json.js';
import { compacted } from '../rewrite.js';
import { NAME_KEYS } from './candidates.js';

/**
 * Returns the column names in the already validated JSON array between `start` and `end`. Each item is a string or an
 * object such as `{"name": "id"}`. Any other item is named by its position, counting from 1.
 */
export function columnNamesIn(bytes: Buffer, start: number, end: number): string[] {
  const list = compacted(bytes, start, end);
  return Array.from(membersOf(list, 0), (item, at) => {
    const members = [...membersOf(list, item.start)];
    const name = NAME_KEYS.map((key) => members.find((member) => member.key === key)).find(Boolean) ?? item;
    return list[name.start] === QUOTE ? JSON.parse(list.toString('utf8', name.start, name.end)) : `${at + 1}`;
  });
}
