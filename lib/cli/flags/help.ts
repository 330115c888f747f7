// Generates `-h`, `--help`, the short usage message and the man page's OPTIONS section from a command's flags.
import type { ColorDepth } from '../../text/color.js';
import { styled } from '../../text/style.js';
import { wrap } from '../../text/wrap.js';
import { type Command, type Flag, flagsOf, spellingsOf } from './flag.js';
import { bareYargs } from './yargs.js';

const MAX_HELP_WIDTH = 110;
const MIN_HELP_WIDTH = 50;
const BRIEF_HELP_WIDTH = 80;

function valueLabel<Target>({ value, alone }: Flag<Target>): string {
  return value ? (alone ? ` [${value}]` : ` ${value}`) : '';
}

/** Wraps text to `width` cells, and then indents each line by two more. */
function indented(text: string, width: number): string {
  return `  ${wrap(text, width).join('\n  ')}`;
}

/** Returns a heading and a wrapped list of flag names for each group in `listedByName`. */
function nameOnlyLists<Target>(command: Command<Target>, quote: string, width: number): [string, string][] {
  return Object.entries(command.listedByName ?? {}).map(([about, flags]) => {
    const names = flags.flatMap(spellingsOf).map((spelling) => quote + spelling + quote);
    return [about, indented(`${names.join(', ')}.`, width - 2)];
  });
}

function description<Target>({ help, choices }: Flag<Target>, quote = ''): string {
  return choices ? `${help}: ${choices.map((choice) => quote + choice + quote).join(', ')}` : help;
}

export function shortUsage<Target>({ name, usage, summary, examples }: Command<Target>): string {
  return `Usage: ${usage}\n${wrap(summary, BRIEF_HELP_WIDTH).join('\n')}\n\n  ${examples[0][0]}\n\nSee ${name} -h for the common flags, or ${name} --help for all.\n`;
}

function heading(text: string, depth: ColorDepth): string {
  return styled(`${text}:`, { bold: true }, depth);
}

/** Returns the usage line, the summary and the examples, with which both `-h` and `--help` start. */
function introduction<Target>({ usage, summary, examples }: Command<Target>, width: number, depth: ColorDepth): string {
  return [
    `Usage: ${usage}`,
    ...wrap(summary, width),
    '',
    heading('Examples', depth),
    ...examples.map(([example, meaning]) => `  ${styled(`# ${meaning}`, { dimColor: true }, depth)}\n  ${example}`),
  ].join('\n');
}

/** Returns the text of `-h`, which lists only the flags that have a `brief`. */
export function briefHelpText<Target>(command: Command<Target>, depth: ColorDepth = 0): string {
  const rows = flagsOf(command).flatMap((flag) => {
    const label = `  ${flag.short ? `-${flag.short},` : '   '} --${flag.name}${valueLabel(flag)}`;
    return flag.brief?.split('\n').map((text, line) => [line === 0 ? label : '', text]) ?? [];
  });
  const labelWidth = Math.max(...rows.map(([label]) => label.length));
  return [
    introduction(command, BRIEF_HELP_WIDTH, depth),
    '',
    heading('Common flags', depth),
    ...rows.map(([label, text]) => `${label.padEnd(labelWidth)}  ${text}`),
    '',
    `Every flag: ${command.name} --help. Tasks with examples: man ttable-guide\n`,
  ].join('\n');
}

export async function helpText<Target>(command: Command<Target>, columns = 80, depth: ColorDepth = 0): Promise<string> {
  const width = Math.max(MIN_HELP_WIDTH, Math.min(columns, MAX_HELP_WIDTH));
  const help = bareYargs(command.name).wrap(width);
  for (const [group, flags] of Object.entries(command.groups)) {
    for (const flag of flags) {
      const describe = description(flag) + (flag.aliases ? ` (also ${flag.aliases.join(', ')})` : '');
      // yargs cannot show a value's placeholder, so the placeholder is appended to the flag's name. Every flag is
      // declared boolean, because only then does yargs print a digit alias with one dash, as in `-1`.
      help.option(flag.name + valueLabel(flag), {
        alias: flag.short,
        boolean: true,
        describe,
        group: heading(group, depth),
      });
    }
  }
  const parts = [
    // yargs would put the examples last, and break them across lines.
    introduction(command, width, depth),
    await help.getHelp(),
    ...nameOnlyLists(command, '', width).map(([about, names]) => `${heading(about, depth)}\n${names}`),
    `The manual has the details: man ${command.name}\n`,
  ];
  return parts.join('\n\n');
}

/** Returns the OPTIONS section of the command's man page, in Markdown. */
export function manualOptions<Target>(command: Command<Target>): string {
  const item = (flag: Flag<Target>): string => {
    const [long, ...others] = spellingsOf(flag);
    const text = `${description(flag, '`').replace(/--[a-z0-9-]+/g, '`$&`')}.${flag.more ? ` ${flag.more}` : ''}`;
    return `- \`${[...others, long].join(', ')}${valueLabel(flag)}\`:\n${indented(text, 116)}\n`;
  };
  return [
    ...Object.entries(command.groups).map(([group, flags]) => `### ${group}\n\n${flags.map(item).join('\n')}`),
    ...nameOnlyLists(command, '`', 118).map(([about, names]) => `- ${about}:\n${names}\n`),
  ].join('\n');
}
