import { Failure } from '../base/failure.js';

import { isSafe } from './safe.js';

/**
 * Matches what cannot stand inside single quotes: a quote, and the backslashes that fish would read as escapes, which
 * are those before a quote, before another backslash, or at the end.
 */
const UNQUOTABLE = /'|\\{2,}|\\(?='|$)/g;

/** Quotes text, if necessary, so that sh, bash, zsh and fish all read it as the same literal word. */
export function shellWord(word: string): string {
  if (/^[\w./-]+$/.test(word)) return word;
  return `'${word.replace(UNQUOTABLE, (found) => `'${found.replace(/./g, '\\$&')}'`)}'`;
}

/**
 * Like `shellWord`, for a word that is shown on a terminal to be copied. A word with control characters is spelled
 * through `printf`, since the four shells share no escapes. Only newlines at its end stay as they are, because `$(...)`
 * would drop them.
 */
export function printableShellWord(word: string): string {
  if (isSafe(word)) return shellWord(word);
  let end = word.length;
  while (word[end - 1] === '\n') end--;
  const octal = (character: string): string =>
    Array.from(Buffer.from(character), (byte) => `\\${byte.toString(8).padStart(3, '0')}`).join('');
  const format = word.slice(0, end).replace(/^-|[^\p{L}\p{N} _.,:/=<>~-]/gu, octal);
  return `"$(printf '${format}')"${end < word.length ? shellWord(word.slice(end)) : ''}`;
}

/** Splits a command line into words by the shell's quoting rules. Variables and globs are not expanded. */
export function shellWords(source: string): string[] {
  const piece = /'([^']*)'|"((?:[^"\\]|\\.)*)"|\\(.)|([^\s'"\\])/gs;
  // Replace each `#` comment and each backslash-newline with a space.
  const text = source.replace(new RegExp(`(?<!\\S)#.*?(?:\\n|$)|\\\\\\n|${piece.source}`, 'gs'), (part) =>
    /^(?:#.|\\\n)/s.test(part) ? ' ' : part,
  );
  if (text.replace(piece, '').trim() !== '') throw new Failure('a quote is not closed; add the closing quote');
  const words = text.match(new RegExp(`(?:${piece.source})+`, 'gs')) ?? [];
  return words.map((word) =>
    word.replace(
      piece,
      (_, single?: string, double?: string, escaped?: string, plain?: string) =>
        single ?? double?.replace(/\\(["\\$`])/g, '$1') ?? escaped ?? plain ?? '',
    ),
  );
}
