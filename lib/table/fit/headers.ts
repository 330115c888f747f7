// How a header gives way: it drops a parent that others share, and wraps.

import { cut } from '../../text/cut.js';
import { hasEscapes } from '../../text/escapes.js';
import { displayWidth, widestLine } from '../../text/width.js';

const MAX_LINES = 3;
/** A word that is not the last may be cut, if it is longer than this. */
const LONGEST_WHOLE_WORD = 10;
const BREAK = /(?<=[^ ._/-][ ._/-]+)(?=[^ ._/-])|(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})/;

/** The pieces between which a line may end: after a blank, a dot or an underscore, and at a hump. */
export function wordsOfLabel(label: string): string[] {
  return hasEscapes(label) ? [label] : label.replaceAll('\n', ' ').split(BREAK);
}

/** Filled from the end, so that the last word has a line to be whole on. */
function linesOfWords(words: readonly string[], width: number): string[] {
  const lines: string[] = [];
  for (const word of words.toReversed()) {
    if (lines.length > 0 && displayWidth((word + lines[lines.length - 1]).trimEnd()) <= width)
      lines[lines.length - 1] = word + lines[lines.length - 1];
    else lines.push(word);
  }
  return lines.reverse().map((line) => line.trimEnd());
}

/** The least width in which a header reads well enough; or, `inFull`, in which nothing of it is cut. */
export function leastHeaderWidth(label: string, inFull = false): number {
  const words = wordsOfLabel(label);
  const widths = words.map((word) => displayWidth(word.trimEnd()));
  const longest = widths.reduce((a, b) => Math.max(a, b), 0);
  if (!inFull) return Math.max(widths[widths.length - 1], Math.min(longest, LONGEST_WHOLE_WORD));
  let width = Math.max(longest, Math.ceil(displayWidth(label) / MAX_LINES));
  while (linesOfWords(words, width).length > MAX_LINES) width += 1 + (width >> 4);
  return width;
}

/** A header on at most three lines. Where that is too few, its start gives way. */
export function wrappedHeader(label: string, width: number): string {
  if (widestLine(label) <= width) return label;
  const all = linesOfWords(wordsOfLabel(label), width);
  const lines = all
    .slice(-MAX_LINES)
    .map((line, at) => (at === 0 && all.length > MAX_LINES ? cut(`…${line}`, width, 'start') : line));
  return lines.map((line, at) => cut(line, width, at + 1 === lines.length ? 'start' : 'end')).join('\n');
}

/** So many columns must share a parent for it to go without saying. */
const LEAST_SIBLINGS = 3;

/** Each label without the parents that it shares, unless it would then read as another does. */
export function withoutSharedParents(labels: readonly string[], onlyIfAllShare: boolean): string[] {
  const countOf = (texts: readonly string[]): Map<string, number> => {
    const counts = new Map<string, number>();
    for (const text of texts) counts.set(text, (counts.get(text) ?? 0) + 1);
    return counts;
  };
  const parentOf = (label: string): string => /^[^.\d][^.]*\.(?=\D)/.exec(label)?.[0] ?? '';
  const parents = countOf(labels.map(parentOf));
  const short = labels.map((label) =>
    (parents.get(parentOf(label)) ?? 0) >= Math.max(LEAST_SIBLINGS, onlyIfAllShare ? labels.length : 0)
      ? label.slice(parentOf(label).length)
      : label,
  );
  const taken = countOf([...labels, ...short.filter((label, at) => label !== labels[at])]);
  return short.map((label, at) => (taken.get(label) === 1 ? label : labels[at]));
}
