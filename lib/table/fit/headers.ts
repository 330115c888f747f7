// Makes headers narrower under `--fit auto`, by dropping a parent path that several columns share and by wrapping.

import { cut } from '../../text/cut.js';
import { hasEscapes } from '../../text/escapes.js';
import { displayWidth, widestLine } from '../../text/width.js';

const MAX_LINES = 3;
/** A header's words, other than the last, may be cut if they are wider than this many cells. */
const MAX_UNCUT_WORD_WIDTH = 10;
const BREAK = /(?<=[^ ._/-][ ._/-]+)(?=[^ ._/-])|(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})/;

/** Splits a header where a line may break: after a space, `.`, `_`, `/` or `-`, and between camelCase words. */
export function wordsOfLabel(label: string): string[] {
  return hasEscapes(label) ? [label] : label.replaceAll('\n', ' ').split(BREAK);
}

/** Packs words into lines of `width` cells. Lines are filled from the last word backwards, so that it is kept whole. */
function linesOfWords(words: readonly string[], width: number): string[] {
  const lines: string[] = [];
  for (const word of words.toReversed()) {
    if (lines.length > 0 && displayWidth((word + lines[lines.length - 1]).trimEnd()) <= width)
      lines[lines.length - 1] = word + lines[lines.length - 1];
    else lines.push(word);
  }
  return lines.reverse().map((line) => line.trimEnd());
}

/**
 * Returns the narrowest width at which a wrapped header is readable. With `inFull`, returns a width at which none of it
 * is cut.
 */
export function minHeaderWidth(label: string, inFull = false): number {
  const words = wordsOfLabel(label);
  const widths = words.map((word) => displayWidth(word.trimEnd()));
  const longest = widths.reduce((a, b) => Math.max(a, b), 0);
  if (!inFull) return Math.max(widths[widths.length - 1], Math.min(longest, MAX_UNCUT_WORD_WIDTH));
  let width = Math.max(longest, Math.ceil(displayWidth(label) / MAX_LINES));
  while (linesOfWords(words, width).length > MAX_LINES) width += 1 + (width >> 4);
  return width;
}

/** Wraps a header to at most `MAX_LINES` lines of `width` cells. If it needs more, its start is replaced by `…`. */
export function wrappedHeader(label: string, width: number): string {
  if (widestLine(label) <= width) return label;
  const all = linesOfWords(wordsOfLabel(label), width);
  const lines = all
    .slice(-MAX_LINES)
    .map((line, at) => (at === 0 && all.length > MAX_LINES ? cut(`…${line}`, width, 'start') : line));
  return lines.map((line, at) => cut(line, width, at + 1 === lines.length ? 'start' : 'end')).join('\n');
}

/** A parent path is dropped from headers only if at least this many columns share it. */
const MIN_SIBLINGS = 3;

/**
 * Removes the first path step from labels that share it: `user.name` becomes `name`. A label is left whole if the short
 * form would equal another label. With `onlyIfAllShare`, the step must be common to every label.
 */
export function withoutSharedParents(labels: readonly string[], onlyIfAllShare: boolean): string[] {
  const countOf = (texts: readonly string[]): Map<string, number> => {
    const counts = new Map<string, number>();
    for (const text of texts) counts.set(text, (counts.get(text) ?? 0) + 1);
    return counts;
  };
  const parentOf = (label: string): string => /^[^.\d][^.]*\.(?=\D)/.exec(label)?.[0] ?? '';
  const parents = countOf(labels.map(parentOf));
  const minSharing = Math.max(MIN_SIBLINGS, onlyIfAllShare ? labels.length : 0);
  const isShared = (label: string): boolean => (parents.get(parentOf(label)) ?? 0) >= minSharing;
  const short = labels.map((label) => (isShared(label) ? label.slice(parentOf(label).length) : label));
  const taken = countOf([...labels, ...short.filter((label, at) => label !== labels[at])]);
  return short.map((label, at) => (taken.get(label) === 1 ? label : labels[at]));
}
