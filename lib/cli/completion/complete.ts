import type { TableConfig } from '../../options/config.js';
import { type Command, type Flag, flagsOf, SHELLS, spellingsOf } from '../flags/flag.js';
import { bareYargs } from '../flags/yargs.js';
import { EXIT } from '../process.js';
import { print } from '../stdout.js';
import { columnsOn } from './columns.js';
import { type Line, lineOf } from './line.js';

/** The status that tells the shell to complete a file's name. */
const A_FILE = 1;

/** yargs's answers to the last words of a line, which it describes as the shell in `SHELL` wants. */
function askYargs<Target>(command: Command<Target>, words: readonly string[]): Promise<readonly string[]> {
  const yargs = bareYargs(command.name);
  for (const { name, help, choices } of flagsOf(command)) yargs.option(name, { describe: help, choices });
  return yargs.getCompletion(words);
}

/** The flag that a word is the value of, and the part of the word before that value. */
function flagAwaiting<Target>(command: Command<Target>, { before, word }: Line): [Flag<Target> | undefined, string] {
  const [lead = '', joined] = /^(--[^=]+)=/.exec(word) ?? [];
  const flag = flagsOf(command).find((known) => spellingsOf(known).includes(joined ?? before.at(-1)));
  const mayBeLeftOut = !lead && flag?.alone && (!flag.choices || word.startsWith('-'));
  return [flag?.value && !mayBeLeftOut ? flag : undefined, lead];
}

async function valuesFor<Target extends { config: TableConfig }>(
  command: Command<Target>,
  flag: Flag<Target>,
  line: Line,
  value: string,
): Promise<string[]> {
  const isPerColumn = flag.value?.includes('COL=') ?? false;
  const [named = ''] = (isPerColumn && /^[^=]*=/.exec(value)) || [];
  const rest = value.slice(named.length);
  const choices = flag.choices && !rest.startsWith('-') ? await askYargs(command, [`--${flag.name}`, rest]) : [];
  const values = choices.map((choice) => named + choice);
  if (named || !(isPerColumn || flag.takesColumns)) return values;

  const isList = flag.takesColumns === 'list';
  const [earlier = ''] = (isList && /^.*(?<!\\),/s.exec(value)) || [];
  const parent = value.slice(earlier.length, Math.max(earlier.length, value.lastIndexOf('.')));
  const columns = await columnsOn(command, [...line.before, line.word, ...line.after], parent);
  const spelt = (name: string): string => (isList ? name.replace(/[,*]/g, '\\$&') : name);
  const usable =
    flag.takesColumns === 'condition' ? columns.filter((name) => /^[\p{L}_][\p{L}\d_.]*$/u.test(name)) : columns;
  return [...values, ...usable.map((name) => earlier + spelt(name) + (isPerColumn ? '=' : ''))];
}

/** Answers a completion script, which has passed the words of its line. */
export async function complete<Target extends { config: TableConfig }>(
  command: Command<Target>,
  words: readonly string[],
): Promise<number> {
  const { env } = process;
  const shell = SHELLS.find((name) => env.SHELL?.includes(name)) ?? 'bash';
  const line = lineOf(shell, words, Number(env.COMP_CWORD ?? words.length - 1));
  const [flag, lead] = flagAwaiting(command, line);
  let answers: readonly string[] = [];
  if (flag?.value === 'FILE' || /^[<>]+$/.test(line.before.at(-1) ?? '')) return A_FILE;
  if (flag) {
    const values = await valuesFor(command, flag, line, line.word.slice(lead.length));
    answers = values.flatMap((value) => ((lead + value).startsWith(line.word) ? line.answer(lead + value) : []));
  } else if (line.word.startsWith('-')) {
    answers = (await askYargs(command, ['--'])).filter((answer) => answer.startsWith(line.word));
  } else if (command.takesFiles) {
    return A_FILE;
  }
  await print(answers.map((answer) => `${answer}\n`).join(''));
  return EXIT.done;
}
