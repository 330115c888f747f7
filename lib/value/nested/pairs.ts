// Lists of name and value pairs, which a path enters by name: `[{"Key":"env","Value":"prod"}]`, `[["Host","a.test"]]`.

import { isOpener, OPEN_BRACKET, QUOTE } from '../../base/ascii.js';
import { type Member, membersOf, stringAt } from './compact-json.js';
import { type PathSuffix, stepInto } from './path.js';

/**
 * The keys of a pair's name and value. HTTP headers are written in the spellings that ignore case. AWS tags are not,
 * and `env` and `Env` are different tags.
 */
const SPELLINGS = [
  { name: 'Key', value: 'Value', ignoresCase: false },
  { name: 'TagKey', value: 'TagValue', ignoresCase: false },
  { name: 'ParameterKey', value: 'ParameterValue', ignoresCase: false },
  { name: 'key', value: 'value', ignoresCase: true },
  { name: 'Name', value: 'Value', ignoresCase: true },
  { name: 'name', value: 'value', ignoresCase: true },
  { name: '0', value: '1', ignoresCase: true },
];

interface Pair {
  /** The pair's index in its list. */
  index: string;
  name: string;
  value: Member;
  ignoresCase: boolean;
}

/** True if the value at `start` is a list that begins with an object or a list. */
export function mayHavePairs(bytes: Buffer, start: number): boolean {
  return bytes[start] === OPEN_BRACKET && isOpener(bytes[start + 1]);
}

/** Yields the items that are pairs, of the list at `start`. */
export function* pairsIn(bytes: Buffer, start: number): Generator<Pair> {
  if (!mayHavePairs(bytes, start)) return;
  for (const item of membersOf(bytes, start)) {
    const members = [...membersOf(bytes, item.start)];
    const isList = bytes[item.start] === OPEN_BRACKET;
    if (members.length < 2 || (isList && members.length > 2)) continue;
    for (const spelling of SPELLINGS) {
      const name = members.find(({ key }) => key === spelling.name);
      const value = name && members.find(({ key }) => key === spelling.value);
      if (!value || bytes[name.start] !== QUOTE) continue;
      yield { index: item.key, name: stringAt(bytes, name.start, name.end), value, ignoresCase: spelling.ignoresCase };
      break;
    }
  }
}

/**
 * Returns the pairs that the next step of a path names, each with the rest of the path. The best match comes first: a
 * name that ends the path, as a literal key does. Case is ignored only if no name matches exactly.
 */
export function pairsAt(bytes: Buffer, start: number, suffix: PathSuffix): (Pair & { remaining: PathSuffix })[] {
  // An index or a wildcard is about the list's items, and is never a name.
  if (/^(?:\.?\[[^"]|\.\*(?:$|[.[]))/.test(suffix)) return [];
  const pairs = [...pairsIn(bytes, start)];
  if (pairs.length === 0) return [];
  const matching = (some: readonly Pair[], fold: (text: string) => string): (Pair & { remaining: PathSuffix })[] =>
    some.flatMap((pair) => {
      const rest = stepInto(fold(suffix), fold(pair.name));
      return rest === undefined ? [] : { ...pair, remaining: suffix.slice(suffix.length - rest.length) };
    });
  const exact = matching(pairs, (text) => text);
  const matches =
    exact.length > 0
      ? exact
      : matching(
          pairs.filter(({ ignoresCase }) => ignoresCase),
          lowerAscii,
        );
  return matches.sort((a, b) => a.remaining.length - b.remaining.length);
}

/** Unlike `toLowerCase`, this never changes the length of the text. */
function lowerAscii(text: string): string {
  return /[^ -~]/.test(text) ? text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase()) : text.toLowerCase();
}
