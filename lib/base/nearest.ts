// Finds "did you mean ...?" suggestions for misspelled names.

/** Only this many leading characters of a name are compared, so that a huge key cannot make the comparison slow. */
const MAX_COMPARED_CHARS = 64;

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
 * Returns the candidate closest to `word` by edit distance, ignoring case, or undefined if there are no candidates. A
 * candidate that starts with `word` counts as at most 1.5 edits away.
 */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  const typed = word.slice(0, MAX_COMPARED_CHARS).toLowerCase();
  let best: string | undefined;
  let bestDistance = Number.POSITIVE_INFINITY;
  for (const candidate of candidates) {
    const known = candidate.slice(0, MAX_COMPARED_CHARS).toLowerCase();
    const edits = editDistance(typed, known);
    const distance = known.startsWith(typed) ? Math.min(edits, 1.5) : edits;
    if (distance < bestDistance) [best, bestDistance] = [candidate, distance];
  }
  return best;
}

/**
 * Returns the nearest candidate only if `word` is clearly a typo for it: a prefix of it, or at most one edit away (two
 * edits for words of 8 characters or more).
 */
export function correctTypo(word: string, candidates: Iterable<string>): string | undefined {
  const candidate = nearest(word, candidates);
  const typed = word.slice(0, MAX_COMPARED_CHARS);
  return candidate && (candidate.startsWith(typed) || editDistance(typed, candidate) <= (typed.length < 8 ? 1 : 2))
    ? candidate
    : undefined;
}
