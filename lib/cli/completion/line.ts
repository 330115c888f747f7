import { shellWords } from '../../text/shell-word.js';
import type { Shell } from '../flags/flag.js';

/** A command line on which Tab was pressed, with its quotes taken off. */
export interface Line {
  /** The arguments before the one that is being completed, and those after it. */
  before: string[];
  word: string;
  after: string[];
  /** What the shell takes for a word that is to become `completed`. */
  answer(completed: string): string;
}

/** A quote may still be open. */
function unquoted(typed: string): { text: string; openQuote: string } {
  for (const openQuote of ['', '"', "'"]) {
    try {
      return { text: shellWords(typed.replace(/^#/, '\\#') + openQuote).join(' '), openQuote };
    } catch {
      // The next may close it.
    }
  }
  return { text: typed, openQuote: '' };
}

/** Bash inserts an answer as it is. */
function forBash(text: string, openQuote: string): string {
  if (!openQuote) return text.replace(/[^\w,./:=@%+\-\P{ASCII}]/gu, '\\$&');
  const quoted =
    openQuote === "'" ? text.replaceAll("'", `'\\''`) : text.replace(/["$`\\]/g, '\\$&').replaceAll('!', `"'!'"`);
  // It closes the quote, unless the answer seems to have done so.
  return quoted.endsWith(openQuote) ? quoted + openQuote : quoted;
}

/** Bash makes a word of each `=` and `:`, and replaces only what follows the last of them. */
function bashLine(typed: readonly string[], at: number): Line {
  const isBreak = (word = ''): boolean => /^[=:]+$/.test(word);
  const joined = (words: readonly string[]): string[] =>
    words.reduce<string[]>((all, word, index) => {
      const joins = index > 0 && (isBreak(word) || isBreak(words[index - 1]));
      all.push((joins ? all.pop() : '') + unquoted(word).text);
      return all;
    }, []);
  const before = joined(typed.slice(0, at + 1));
  const word = before.pop() ?? '';
  const last = isBreak(typed[at]) ? '' : typed[at];
  const { text, openQuote } = unquoted(last);
  const replaced = openQuote ? unquoted(last.slice(last.lastIndexOf(openQuote))).text : text;
  return {
    before: before.slice(1),
    word,
    after: joined(typed.slice(at + 1)),
    answer: (completed) => forBash(completed.slice(word.length - replaced.length), openQuote),
  };
}

/** `typed` starts with the command's name, and `at` is the place of the word under the cursor. */
export function lineOf(shell: Shell, given: readonly string[], at: number): Line {
  const typed = at < given.length ? given : [...given, ''];
  const place = Math.min(at, typed.length - 1);
  if (shell === 'bash') return bashLine(typed, place);
  // Fish has taken the quotes off all but the word itself.
  const words = typed.map((word, index) => (shell === 'zsh' || index === place ? unquoted(word).text : word));
  return {
    before: words.slice(1, place),
    word: words[place],
    after: words.slice(place + 1),
    answer: (completed) => (shell === 'zsh' ? completed.replace(/[:\\]/g, '\\$&') : completed),
  };
}
