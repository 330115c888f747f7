import type { ColorDepth } from '../../text/color.js';
import { styled } from '../../text/style.js';
import { wrap } from '../../text/wrap.js';
import { type Command, type Flag, spellingsOf } from './flag.js';

const WIDEST_HELP = 110;
const LABEL_WIDTH = 30;

function label<Target>({ name, short, aliases = [], value, alone }: Flag<Target>): string {
  const spellings = [...(short ? [`-${short}`] : []), ...aliases, `--${name}`];
  return `${spellings.join(', ')}${value ? (alone ? ` [${value}]` : ` ${value}`) : ''}`;
}

function briefLists<Target>({ briefly = {} }: Command<Target>, quote: string, width: number): [string, string][] {
  return Object.entries(briefly).map(([about, flags]) => {
    const names = flags.flatMap(spellingsOf).map((spelling) => quote + spelling + quote);
    return [
      about,
      wrap(`${names.join(', ')}.`, width - 2)
        .map((line) => `  ${line}`)
        .join('\n'),
    ];
  });
}

function description<Target>({ help, choices }: Flag<Target>, quote = ''): string {
  return choices ? `${help}: ${choices.map((choice) => quote + choice + quote).join(', ')}` : help;
}

function entry(term: string, meaning: string, termWidth: number, width: number): string {
  const lines = wrap(meaning, Math.max(24, width - termWidth - 2)).map((line) => ' '.repeat(termWidth + 2) + line);
  if (term.length + 2 > termWidth) return [`  ${term}`, ...lines].join('\n');
  return `  ${term}${lines.join('\n').slice(term.length + 2)}`;
}

export function shortUsage<Target>({ name, usage, summary, examples }: Command<Target>): string {
  return `Usage: ${usage}\n${summary}\n\n  ${examples[0][0]}\n\nSee ${name} --help for the options.\n`;
}

export function helpText<Target>(command: Command<Target>, columns = 80, depth: ColorDepth = 0): string {
  const width = Math.min(columns, WIDEST_HELP);
  const heading = (text: string): string => `\n${styled(`${text}:`, { bold: true }, depth)}`;
  const exampleWidth = Math.min(48, 2 + Math.max(...command.examples.map(([example]) => example.length)));
  const lines = [
    `Usage: ${command.usage}`,
    ...wrap(command.summary, width),
    heading('Examples'),
    ...command.examples.map(([example, meaning]) => entry(example, meaning, exampleWidth, width)),
    ...Object.entries(command.groups).flatMap(([group, flags]) => [
      heading(group),
      ...flags.map((flag) =>
        entry((label(flag).startsWith('--') ? '    ' : '') + label(flag), description(flag), LABEL_WIDTH, width),
      ),
    ]),
    ...briefLists(command, '', width).flatMap(([about, names]) => [heading(about), names]),
    `\nThe manual has the details: man ${command.name}`,
  ];
  return `${lines.join('\n')}\n`;
}

/** The OPTIONS section of the command's man page, in Markdown. */
export function manualOptions<Target>(command: Command<Target>): string {
  const item = (flag: Flag<Target>): string => {
    const text = `${description(flag, '`').replace(/--[a-z0-9-]+/g, '`$&`')}.${flag.more ? ` ${flag.more}` : ''}`;
    return `- \`${label(flag)}\`:\n${wrap(text, 116)
      .map((line) => `  ${line}`)
      .join('\n')}\n`;
  };
  return [
    ...Object.entries(command.groups).map(([group, flags]) => `### ${group}\n\n${flags.map(item).join('\n')}`),
    ...briefLists(command, '`', 118).map(([about, names]) => `- ${about}:\n${names}\n`),
  ].join('\n');
}
