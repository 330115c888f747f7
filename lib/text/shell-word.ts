import { Failure } from '../base/failure.js';

/** Text as one word of a POSIX shell, whatever it holds. */
export function shellWord(word: string): string {
  return /^[\w./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** Splits a line as a shell would, but expands nothing. */
export function shellWords(source: string): string[] {
  const piece = /'([^']*)'|"((?:[^"\\]|\\.)*)"|\\(.)|([^\s'"\\])/gs;
  // A comment, and a backslash at the end of a line, are left out.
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
