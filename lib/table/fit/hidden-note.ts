// Builds the note under a table that lists its hidden columns.

import { plural } from '../../base/failure.js';
import { lastIndexAtMost } from '../../base/search.js';
import { cut } from '../../text/cut.js';
import { wrap } from '../../text/wrap.js';

export const MAX_NOTE_LINES = 3;
const MAX_VALUE_WIDTH = 30;

export interface HiddenColumn {
  name: string;
  /** The column's value, if it is the same in every row. */
  value?: string;
}

/**
 * Groups names by their first path step: `a.x, a.y` becomes `a.{x, y}`. At most `maxChildren` are listed in a group, so
 * 1 gives `a.{x, +1}` and 0 gives `a.* (2)`.
 */
function grouped(columns: readonly HiddenColumn[], maxChildren: number): string[] {
  const groups = new Map<string, string[]>();
  for (const [at, { name, value }] of columns.entries()) {
    const parent = /^[^.]+\.(?=.)/.exec(name)?.[0];
    const group = groups.get(parent ?? `${at}`) ?? [];
    group.push(name.slice(parent?.length) + (value === undefined ? '' : `=${cut(value, MAX_VALUE_WIDTH)}`));
    groups.set(parent ?? `${at}`, group);
  }
  return [...groups].map(([parent, children]) => {
    if (!parent.endsWith('.')) return children[0];
    if (children.length === 1) return parent + children[0];
    const more = children.length > maxChildren ? `, +${children.length - maxChildren}` : '';
    return maxChildren === 0
      ? `${parent}* (${children.length})`
      : `${parent}{${children.slice(0, maxChildren).join(', ')}${more}}`;
  });
}

/**
 * Returns the lines of the note, such as `3 more columns: env=prod, user.{id, name} (-i shows all, -c chooses)`.
 * Constant columns come first, with their values. The list is shortened until the note fits in `maxLines` lines of
 * `limit` cells.
 */
export function hiddenColumnsNote(
  hidden: readonly HiddenColumn[],
  limit: number,
  advice: string,
  maxLines = MAX_NOTE_LINES,
): string[] {
  if (hidden.length === 0) return [];
  const count = plural(hidden.length, 'more column');
  const linesOf = (items: readonly string[]): string[] | undefined => {
    const text = `${count}${items.length > 0 ? `: ${items.join(', ')}` : ''} (${advice.replaceAll(' ', '\u00a0')})`;
    const lines = text.length > 4 * limit * maxLines ? [] : wrap(text, limit);
    const fits = lines.length > 0 && lines.length <= maxLines;
    return fits ? lines.map((line) => line.replaceAll('\u00a0', ' ')) : undefined;
  };
  const constants = hidden.filter(({ value }) => value !== undefined);
  const others = hidden.filter(({ value }) => value === undefined);
  const plain = constants.slice(0, limit).flatMap((constant) => grouped([constant], Infinity));
  const attempts = [
    [...plain, ...grouped(others, Infinity)],
    ...[Infinity, 12, 8, 5, 3, 2, 0].map((maxChildren) => [
      ...grouped(constants, Infinity),
      ...grouped(others, maxChildren),
    ]),
    ...[8, 5, 3, 2, 1].map((maxChildren) => [...grouped(constants, maxChildren), ...grouped(others, 0)]),
  ];
  // Names matter more than values, so lists with fewer values are tried before lists with fewer names.
  const withValues = (count: number): string[] => [
    ...grouped(constants.slice(0, count), Infinity),
    ...grouped([...constants.slice(count).map(({ name }) => ({ name })), ...others], Infinity),
  ];
  const fewerValues =
    hidden.length > limit ? [] : constants.map((_, at) => withValues(constants.length - at - 1)).slice(0, -1);
  const fullLists = attempts.slice(plain.length === constants.length ? 0 : 1, 2);
  for (const items of [...fullLists, ...fewerValues, ...attempts.slice(2)]) {
    const lines = linesOf(items);
    if (lines) return lines;
  }
  const items = attempts[attempts.length - 1];
  const linesOfFirst = (length: number): string[] | undefined => linesOf([...items.slice(0, length), '…']);
  const maxItems = Math.min(items.length, limit * maxLines);
  const fitting = lastIndexAtMost(maxItems, (length) => (linesOfFirst(length) ? 0 : 1), 0);
  return linesOfFirst(fitting) ?? linesOf([]) ?? wrap(count, limit).slice(0, maxLines);
}
