// The lines under a table that account for the columns which it does not show.

import { plural } from '../../base/failure.js';
import { lastAtMost } from '../../base/search.js';
import { cut } from '../../text/cut.js';
import { wrap } from '../../text/wrap.js';

export const MAX_NOTE_LINES = 3;
const LONGEST_VALUE = 30;

export interface Absent {
  name: string;
  /** Its one value, if it has just that. */
  value?: string;
}

/** `a.x, a.y` as `a.{x, y}`; or, where a parent has more than `most` such children, as `a.* (2)`. */
function grouped(texts: readonly Absent[], most: number): string[] {
  const families = new Map<string, string[]>();
  for (const [at, { name, value }] of texts.entries()) {
    const parent = /^[^.]+\.(?=.)/.exec(name)?.[0];
    const family = families.get(parent ?? `${at}`) ?? [];
    family.push(name.slice(parent?.length) + (value === undefined ? '' : `=${cut(value, LONGEST_VALUE)}`));
    families.set(parent ?? `${at}`, family);
  }
  return [...families].map(([parent, children]) => {
    if (!parent.endsWith('.')) return children[0];
    if (children.length === 1) return parent + children[0];
    const more = children.length > most ? `, +${children.length - most}` : '';
    return most === 0 ? `${parent}* (${children.length})` : `${parent}{${children.slice(0, most).join(', ')}${more}}`;
  });
}

/** As much as the lines hold: their count, the values that never change, the other names, and the way to see them. */
export function accountFor(
  absent: readonly Absent[],
  limit: number,
  advice: string,
  mostLines = MAX_NOTE_LINES,
): string[] {
  if (absent.length === 0) return [];
  const count = plural(absent.length, 'more column');
  const linesOf = (items: readonly string[]): string[] | undefined => {
    const text = `${count}${items.length > 0 ? `: ${items.join(', ')}` : ''} (${advice.replaceAll(' ', '\u00a0')})`;
    const lines = text.length > 4 * limit * mostLines ? [] : wrap(text, limit);
    return lines.length > 0 && lines.length <= mostLines
      ? lines.map((line) => line.replaceAll('\u00a0', ' '))
      : undefined;
  };
  const constants = absent.filter(({ value }) => value !== undefined);
  const others = absent.filter(({ value }) => value === undefined);
  const plain = constants.slice(0, limit).flatMap((constant) => grouped([constant], Infinity));
  const attempts = [
    [...plain, ...grouped(others, Infinity)],
    ...[Infinity, 12, 8, 5, 3, 2, 0].map((most) => [...grouped(constants, Infinity), ...grouped(others, most)]),
    ...[8, 5, 3, 2, 1].map((most) => [...grouped(constants, most), ...grouped(others, 0)]),
  ];
  // Every name is worth more than every value.
  const valued = (count: number): string[] => [
    ...grouped(constants.slice(0, count), Infinity),
    ...grouped([...constants.slice(count).map(({ name }) => ({ name })), ...others], Infinity),
  ];
  const fewerValues =
    absent.length > limit ? [] : constants.map((_, at) => valued(constants.length - at - 1)).slice(0, -1);
  for (const items of [
    ...attempts.slice(plain.length === constants.length ? 0 : 1, 2),
    ...fewerValues,
    ...attempts.slice(2),
  ]) {
    const lines = linesOf(items);
    if (lines) return lines;
  }
  const items = attempts[attempts.length - 1];
  const fitting = lastAtMost(
    Math.min(items.length, limit * mostLines),
    (length) => (linesOf([...items.slice(0, length), '…']) ? 0 : 1),
    0,
  );
  return linesOf([...items.slice(0, fitting), '…']) ?? linesOf([]) ?? wrap(count, limit).slice(0, mostLines);
}
