/** Names are compared by this many leading characters, which bounds the cost of a huge key. */
const COMPARED_LENGTH = 64;

/** Edits that turn `a` into `b`, where swapping two neighbours is one edit. */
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

/** The candidate that `word` is most likely a slip for. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  const typed = word.slice(0, COMPARED_LENGTH).toLowerCase();
  let best: string | undefined;
  let bestDistance = Number.POSITIVE_INFINITY;
  for (const candidate of candidates) {
    const known = candidate.slice(0, COMPARED_LENGTH).toLowerCase();
    const edits = editDistance(typed, known);
    const distance = known.startsWith(typed) ? Math.min(edits, 1.5) : edits;
    if (distance < bestDistance) [best, bestDistance] = [candidate, distance];
  }
  return best;
}

/** The nearest candidate, if it is near enough that no other word can have been meant. */
export function slipFor(word: string, candidates: Iterable<string>): string | undefined {
  const meant = nearest(word, candidates);
  const typed = word.slice(0, COMPARED_LENGTH);
  return meant && (meant.startsWith(typed) || editDistance(typed, meant) <= (typed.length < 8 ? 1 : 2))
    ? meant
    : undefined;
}
