// Advises on an unknown name: suggests a known name if one is close, and otherwise lists the known names.

/** Only this many leading characters of a name are compared, so that a huge key cannot make the comparison slow. */
const MAX_COMPARED_CHARS = 64;
/** A list of names stops before it would pass this length. */
const MAX_LIST_CHARS = 160;
/** The distance of a name that starts with the word: worse than one typo, better than two. */
const PREFIX_DISTANCE = 1.5;
/** Added to the distance of a path that has only its last part in common with the word, so that any typo beats it. */
const LAST_PART_DISTANCE = 3;

/** Returns the number of insertions, deletions, substitutions and adjacent swaps needed to turn `a` into `b`. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(row[j - 1] + 1, rows[i - 1][j] + 1, rows[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      if (swapped) row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}

/**
 * True if `typed` is at most one edit from `known`, or two if it has 8 characters or more. One edit turns a word of one
 * or two characters into an unrelated one, so for those only a swapped or doubled character counts.
 */
export function isTypo(typed: string, known: string): boolean {
  if (typed.length > 2) return editDistance(typed, known) <= (typed.length < 8 ? 1 : 2);
  return typed === known || typed === known.repeat(2) || [...typed].reverse().join('') === known;
}

/** Returns how far `known` is from `typed`, or Infinity if it is not close. Leading parts that two paths share do not count. */
function distanceOf(typed: string, known: string): number {
  const [typedParts, knownParts] = [typed.split('.'), known.split('.')];
  const maxShared = Math.min(typedParts.length, knownParts.length) - 1;
  let shared = 0;
  while (shared < maxShared && typedParts[shared] === knownParts[shared]) shared++;
  const [a, b] = [typedParts, knownParts].map((parts) => parts.slice(shared).join('.').slice(0, MAX_COMPARED_CHARS));
  const edits = editDistance(a, b);
  if (a.length > 1 && b.startsWith(a)) return Math.min(edits, PREFIX_DISTANCE);
  if (isTypo(a, b)) return edits;
  return typedParts.at(-1) === knownParts.at(-1) ? LAST_PART_DISTANCE + edits : Infinity;
}

/**
 * Returns the candidate that `word` most likely stands for, or undefined if none is close. Ignoring case, a candidate is
 * close if `word` is a typo for it, is a prefix of it, or is a path with the same last part.
 */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  const typed = word.toLowerCase();
  let best: string | undefined;
  let bestDistance = Infinity;
  for (const candidate of candidates) {
    const distance = distanceOf(typed, candidate.toLowerCase());
    if (distance < bestDistance) [best, bestDistance] = [candidate, distance];
  }
  return best;
}

/** Lists names for a message. A long list ends with the count of the rest, followed by `whereAll`. */
export function listNames(names: Iterable<string>, whereAll = ''): string {
  const all = [...new Set(names)];
  const shown: string[] = [];
  for (const name of all) {
    const short = name.length > MAX_COMPARED_CHARS ? `${name.slice(0, MAX_COMPARED_CHARS)}…` : name || '""';
    if ([...shown, short].join(', ').length > MAX_LIST_CHARS) break;
    shown.push(short);
  }
  const rest = all.length - shown.length;
  return shown.join(', ') + (rest > 0 ? ` and ${rest} more${whereAll && ` (${whereAll})`}` : '');
}

/** Returns "did you mean x?" if one of `names` is close to `word`, and otherwise "the NOUNS are x, y". */
export function suggestOrList(word: string, names: readonly string[], nouns: string, whereAll?: string): string {
  const suggestion = nearest(word, names);
  return suggestion === undefined ? `the ${nouns} are ${listNames(names, whereAll)}` : `did you mean ${suggestion}?`;
}
