// Finds text that every match of a regular expression must contain, so that most cells can be ruled out without running it.

/** Matches one token: an escape, a character class, a quantifier, or any other character. */
const TOKEN =
  /\\(?:[pPu]\{[^}]*\}|k<[^>]*>|u[\da-fA-F]{4}|x[\da-fA-F]{2}|c[a-zA-Z]|\d+|.)|\[(?:\\.|[^\]\\])*\]|(?:[*+?]|\{\d+(?:,\d*)?\})\??|./gsu;
const QUANTIFIER = /^(?:[*+?]|\{\d)/;

/** Returns the character that a token stands for, or undefined if it is anything more than one literal character. */
function literalOf(token: string): string | undefined {
  if (/^\\[^\da-zA-Z]$/.test(token)) return token[1];
  if (/^\\x[2-7][\da-f]$/.test(token)) return String.fromCharCode(Number.parseInt(token.slice(2), 16));
  return /^[^\\[.^$()|*+?{]$/u.test(token) ? token : undefined;
}

/**
 * Returns the longest run of literal text in each top-level alternative of a pattern: `timeout` and `re` for
 * `timeout \d+|re(try|set)`. Returns undefined if some alternative has none.
 */
export function requiredTexts({ source }: RegExp): string[] | undefined {
  const tokens = source.match(TOKEN) ?? [];
  const texts = [''];
  let [run, depth] = ['', 0];
  for (const [at, token] of tokens.entries()) {
    depth += token === '(' ? 1 : token === ')' ? -1 : 0;
    const literal = depth === 0 && !QUANTIFIER.test(tokens[at + 1] ?? '') ? literalOf(token) : undefined;
    run = literal === undefined ? '' : run + literal;
    if (depth === 0 && token === '|') texts.push('');
    else if (run.length > texts[texts.length - 1].length) texts[texts.length - 1] = run;
  }
  return texts.includes('') ? undefined : texts;
}
