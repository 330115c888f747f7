import { Failure } from '../base/failure.js';

/** Quotes text, if necessary, so that a POSIX shell reads it as one literal word. */
export function shellWord(word: string): string {
  return /^[\w./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** Splits a command line into words by the shell's quoting rules. Variables and globs are not expanded. */
export function shellWords(source: string): string[] {
  const piece = /'([^']*)'|"((?:[^"\\]|\\.)*)"|\\(.)|([^\s'"\\])/gs;
  // Replace each `#` comment and each backslash-newline with a space.
  const text = source.replace(new RegExp(`(?<!\\S)#.*?(?:\\n|$)|\\\\\\n|${piece.source}`, 'gs'), (part) =>
    /^(?:#.|\\\n)/s.test(part) ? ' ' : part,
  );
  if (text.replace(piece, '').trim() !== '') throw new Failure('a quote is not closed');
  const words = text.match(new RegExp(`(?:${piece.source})+`, 'gs')) ?? [];
  return words.map((word) =>
    word.replace(
      piece,
      (_, single?: string, double?: string, escaped?: string, plain?: string) =>
        single ?? double?.replace(/\\(["\\$`])/g, '$1') ?? escaped ?? plain ?? '',
    ),
  );
}
