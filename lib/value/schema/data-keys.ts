// Tells an object that is a lookup table, such as `{"u17": {…}, "u52": {…}}`, from one whose keys are field names.
import { sum } from '../../base/sum.js';

/** What is known of the values at a path. See `PathNode` in path-tree.ts. */
interface Values {
  readonly types: ReadonlySet<string>;
  readonly count: number;
  readonly objects: number;
  readonly members: ReadonlyMap<string, Values>;
}

/** Matches keys that are hardly ever field names: numbers, dates, versions, hashes, UUIDs, addresses and paths. */
const DATA_KEY = /^(?:-?\d[\d.:/T Z+-]*|[\da-f]{8}[\da-f-]{4,}|\S+@\S+\.\S+|\/\S*|\w+:\/\/\S+)$/i;
/** Matches a code with a number, such as `u17` or `order-2031`. A few of these may be fields, such as `p50` and `p99`. */
const NUMBERED_KEY = /^([a-z]+[-_:#]?)\d+$/i;
const MIN_NUMBERED_KEYS = 10;
/** The fewest members that are objects with the same fields, for them to count as entries of a lookup table. */
const MIN_ALIKE_OBJECTS = 4;
/** The fewest keys that are data only because they differ from one object to the next. */
const MIN_CHANGING_KEYS = 20;
/** The fewest keys of a lone object that are data only because their values all have one type. */
const MIN_LONE_KEYS = 100;
/** The fraction of the keys that must fit a rule. */
const MOST = 0.9;

function mostly<T>(items: readonly T[], test: (item: T) => boolean): boolean {
  return items.filter(test).length >= MOST * items.length;
}

function mainTypeOf({ types }: Values): string | undefined {
  return [...types].find((type) => type !== 'null');
}

/** True if the members are objects, and the usual field of one is also in at least half of the others. */
function areAlikeObjects(members: readonly Values[]): boolean {
  const owners = new Map<string, number>();
  for (const member of members) for (const key of member.members.keys()) owners.set(key, (owners.get(key) ?? 0) + 1);
  const counts = [...owners.values()];
  const shared = counts.filter((count) => 2 * count > members.length);
  return mostly(members, ({ objects }) => objects > 0) && 2 * sum(shared) > sum(counts);
}

/** True if the keys of the objects at `node` are data, so that one path with `*` describes them better than one each. */
export function looksKeyedByData(node: Values): boolean {
  const keys = [...node.members.keys()];
  const members = [...node.members.values()];
  if (keys.length >= 2 && mostly(keys, (key) => DATA_KEY.test(key))) return true;
  // Keys that come again in most objects are field names, however many there are.
  const isLone = node.objects <= 1;
  if (!isLone && 2 * sum(members.map(({ count }) => count)) > node.objects * keys.length) return false;
  const prefix = NUMBERED_KEY.exec(keys[0])?.[1];
  if (prefix && keys.length >= MIN_NUMBERED_KEYS && mostly(keys, (key) => NUMBERED_KEY.exec(key)?.[1] === prefix))
    return true;
  if (keys.length >= MIN_ALIKE_OBJECTS && areAlikeObjects(members)) return true;
  const hasOneType = mostly(members, (member) => mainTypeOf(member) === mainTypeOf(members[0]));
  if (isLone) return hasOneType && keys.length >= MIN_LONE_KEYS;
  return hasOneType && keys.length >= MIN_CHANGING_KEYS && members.every(({ count }) => count < MOST * node.objects);
}
