// Hides the differences in how bash, zsh and fish split and quote the command line that is being completed.
import { shellWords } from '../../text/shell-word.js';
import type { Shell } from '../flags/flag.js';

/** A command line on which Tab was pressed, with shell quoting removed. */
export interface CompletionLine {
  /** The arguments before the word that is being completed, without the command's name. */
  before: string[];
  /** The word that is being completed. */
  word: string;
  after: string[];
  /** Returns the text to give the shell so that `word` becomes `completed`. */
  answer(completed: string): string;
}

/**
 * Removes shell quoting from a word that may end inside a quote. `openQuote` is the unclosed quote character, or ''.
 */
function unquoted(typed: string): { text: string; openQuote: string } {
  for (const openQuote of ['', '"', "'"]) {
    try {
      return { text: shellWords(typed.replace(/^#/, '\\#') + openQuote).join(' '), openQuote };
    } catch {
      // The word has an unclosed quote. Try closing it with the next quote character.
    }
  }
  return { text: typed, openQuote: '' };
}

/**
 * Escapes a completion for bash, which inserts it verbatim. `openQuote` is the quote that the user has left open, or
 * ''.
 */
function escapeForBash(text: string, openQuote: string): string {
  if (!openQuote) return text.replace(/[^\w,./:=@%+\-\P{ASCII}]/gu, '\\$&');
  const quoted =
    openQuote === "'" ? text.replaceAll("'", `'\\''`) : text.replace(/["$`\\]/g, '\\$&').replaceAll('!', `"'!'"`);
  // Bash adds the closing quote itself, except when the completion already ends in that character.
  return quoted.endsWith(openQuote) ? quoted + openQuote : quoted;
}

/**
 * Builds the line from bash's words. Bash splits words at `=` and `:`, and replaces only the text after the last of
 * those.
 */
function bashLine(typed: readonly string[], at: number): CompletionLine {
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
    answer: (completed) => escapeForBash(completed.slice(word.length - replaced.length), openQuote),
  };
}

/**
 * Builds the line from the words that a shell passed. `given` starts with the command's name, and `at` is the index of
 * the word under the cursor.
 */
export function parseCompletionLine(shell: Shell, given: readonly string[], at: number): CompletionLine {
  const typed = at < given.length ? given : [...given, ''];
  const place = Math.min(at, typed.length - 1);
  if (shell === 'bash') return bashLine(typed, place);
  // Fish has already unquoted every word except the one being completed.
  const words = typed.map((word, index) => (shell === 'zsh' || index === place ? unquoted(word).text : word));
  return {
    before: words.slice(1, place),
    word: words[place],
    after: words.slice(place + 1),
    answer: (completed) => (shell === 'zsh' ? completed.replace(/[:\\]/g, '\\$&') : completed),
  };
}
