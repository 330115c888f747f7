// The main file of shell completion. On Tab, a script from scripts.ts runs the command, which calls `complete` to print
// the candidates. line.ts handles each shell's quoting, and columns.ts reads column names from the files on the command
// line.
import type { TableConfig } from '../../options/config.js';
import { type Command, type Flag, flagsOf, SHELLS, spellingsOf } from '../flags/flag.js';
import { bareYargs } from '../flags/yargs.js';
import { EXIT } from '../process.js';
import { print } from '../stdout.js';
import { columnNamesFor } from './columns.js';
import { type CompletionLine, parseCompletionLine } from './line.js';

/** The exit status that tells the completion script to complete a file name instead. */
const EXIT_COMPLETE_FILE = 1;

/** Returns yargs's completions for the last of `words`. yargs formats them for the shell named in `SHELL`. */
function askYargs<Target>(command: Command<Target>, words: readonly string[]): Promise<readonly string[]> {
  const yargs = bareYargs(command.name);
  for (const { name, help, choices } of flagsOf(command)) yargs.option(name, { describe: help, choices });
  return yargs.getCompletion(words);
}

/** Returns the flag whose value is being completed, if any, and the word's `--flag=` prefix, or '' if it has none. */
function flagBeingCompleted<Target>(
  command: Command<Target>,
  { before, word }: CompletionLine,
): [Flag<Target> | undefined, string] {
  const [prefix = '', joined] = /^(--[^=]+)=/.exec(word) ?? [];
  const flag = flagsOf(command).find((known) => spellingsOf(known).includes(joined ?? before.at(-1)));
  const isValueOmitted = !prefix && flag?.alone && (!flag.choices || word.startsWith('-'));
  return [flag?.value && !isValueOmitted ? flag : undefined, prefix];
}

/** Returns the candidates for a flag's partly typed `value`: the flag's choices, column names, or both. */
async function valuesFor<Target extends { config: TableConfig }>(
  command: Command<Target>,
  flag: Flag<Target>,
  line: CompletionLine,
  value: string,
): Promise<string[]> {
  const isPerColumn = flag.value?.includes('COL=') ?? false;
  const [columnPrefix = ''] = (isPerColumn && /^[^=]*=/.exec(value)) || [];
  const valuePart = value.slice(columnPrefix.length);
  const choices =
    flag.choices && !valuePart.startsWith('-') ? await askYargs(command, [`--${flag.name}`, valuePart]) : [];
  const values = choices.map((choice) => columnPrefix + choice);
  if (columnPrefix || !(isPerColumn || flag.takesColumns)) return values;

  const isList = flag.takesColumns === 'list';
  const [earlier = ''] = (isList && /^.*(?<!\\),/s.exec(value)) || [];
  const parent = value.slice(earlier.length, Math.max(earlier.length, value.lastIndexOf('.')));
  const columns = await columnNamesFor(command, [...line.before, line.word, ...line.after], parent);
  const escaped = (name: string): string => (isList ? name.replace(/[,*]/g, '\\$&') : name);
  const usable =
    flag.takesColumns === 'condition' ? columns.filter((name) => /^[\p{L}_][\p{L}\d_.]*$/u.test(name)) : columns;
  return [...values, ...usable.map((name) => earlier + escaped(name) + (isPerColumn ? '=' : ''))];
}

/** Prints the completions for the command line in `words`, one a line. Returns the exit status. */
export async function complete<Target extends { config: TableConfig }>(
  command: Command<Target>,
  words: readonly string[],
): Promise<number> {
  const { env } = process;
  const shell = SHELLS.find((name) => env.SHELL?.includes(name)) ?? 'bash';
  const line = parseCompletionLine(shell, words, Number(env.COMP_CWORD ?? words.length - 1));
  const [flag, prefix] = flagBeingCompleted(command, line);
  let answers: readonly string[] = [];
  if (flag?.value === 'FILE' || flag?.value === 'DIR...' || /^[<>]+$/.test(line.before.at(-1) ?? ''))
    return EXIT_COMPLETE_FILE;
  if (flag) {
    const values = await valuesFor(command, flag, line, line.word.slice(prefix.length));
    answers = values.flatMap((value) => ((prefix + value).startsWith(line.word) ? line.answer(prefix + value) : []));
  } else if (line.word.startsWith('-')) {
    answers = (await askYargs(command, ['--'])).filter((answer) => answer.startsWith(line.word));
  } else if (command.takesFiles) {
    return EXIT_COMPLETE_FILE;
  }
  await print(answers.map((answer) => `${answer}\n`).join(''));
  return EXIT.done;
}
