import { parseArgs } from 'node:util';
import { Failure } from '../../base/failure.js';
import { nearest } from '../../base/nearest.js';

/** One row of a flag table, which feeds the parser, the help, the man page and the completions. */
export interface Flag<Target> {
  name: string;
  short?: string;
  /** What its value is called in the help. A flag without one is a switch. */
  value?: string;
  /** All the values that it takes. */
  choices?: readonly string[];
  /** One line for the help. */
  help: string;
  /** What the man page adds, in Markdown. */
  more?: string;
  /** Throws `Expected` at a wrong value. */
  set(target: Target, value: string): void;
}

export interface Command<Target> {
  name: string;
  usage: string;
  summary: string;
  takesFiles?: boolean;
  groups: Readonly<Record<string, readonly Flag<Target>[]>>;
  examples: readonly (readonly [command: string, meaning: string])[];
}

/** Says what a flag's value should have been, with a right form. */
export class Expected extends Failure {}

/** What a flag does, apart from its name and help. */
export type Effect<Target> = Pick<Flag<Target>, 'set' | 'choices' | 'value'>;

/** Makes the effects of flags that set properties of the target itself. */
export function effectsOn<Target extends object>(): {
  option<Key extends keyof Target>(
    key: Key,
    value: string,
    parse: (text: string, before: Target[Key]) => Target[Key],
  ): Effect<Target>;
  switchOn(settings: Partial<Target>): Effect<Target>;
} {
  return {
    option: (key, value, parse) => ({
      value,
      set: (target, text) => Object.assign(target, { [key]: parse(text, target[key]) }),
    }),
    switchOn: (settings) => ({ set: (target) => Object.assign(target, settings) }),
  };
}

export function oneOf<Choice extends string>(value: string, choices: readonly Choice[]): Choice {
  const choice = choices.find((known) => known === value);
  if (choice === undefined) throw new Expected(`one of ${choices.join(', ')}`);
  return choice;
}

const SHELLS = ['bash', 'zsh', 'fish'] as const;
export type Shell = (typeof SHELLS)[number];

export interface General {
  /** Print this about the command, and do nothing else. */
  about?: 'help' | 'version' | Shell;
}

export const GENERAL_FLAGS: Flag<General>[] = [
  {
    name: 'completion',
    value: 'SHELL',
    choices: SHELLS,
    set: (target, shell) => Object.assign(target, { about: oneOf(shell, SHELLS) }),
    help: 'Print a completion script',
  },
  { name: 'help', short: 'h', set: (target) => Object.assign(target, { about: 'help' }), help: 'Show the help' },
  { name: 'version', set: (target) => Object.assign(target, { about: 'version' }), help: 'Show the version' },
];

export function flagsOf<Target>(command: Command<Target>): Flag<Target>[] {
  return Object.values(command.groups).flat();
}

/** Runs `parse`, and says in any message where the text came from. */
export function from<T>(origin: string, parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    throw error instanceof Failure
      ? new Failure(`${origin}: ${error instanceof Expected ? 'expected ' : ''}${error.message}`)
      : error;
  }
}

function setFlag<Target>(flag: Flag<Target>, target: Target, value: string | undefined): void {
  if (flag.value && value === undefined)
    throw new Failure(`--${flag.name} needs a value: --${flag.name} ${flag.choices?.join('|') ?? flag.value}`);
  if (!flag.value && value !== undefined) throw new Failure(`--${flag.name} takes no value; write just --${flag.name}`);
  from(`--${flag.name} ${value?.includes('"') ? `'${value}'` : `"${value}"`}`, () => flag.set(target, value ?? ''));
}

/** The nearest flag; or for a word such as `json`, the flags that take it. */
function suggestion<Target>(typed: string, flags: ReadonlyMap<string, Flag<Target>>): string {
  const takers = [...flags.values()].filter(({ choices }) => choices?.includes(typed));
  return takers.map(({ name }) => `--${name} ${typed}`).join(' or ') || `--${nearest(typed, flags.keys())}`;
}

/** The flags among some arguments, each as it is asked for, and the other arguments. */
export function splitArguments<Target>(
  command: Command<Target>,
  args: readonly string[],
): { flags: Iterable<{ flag: Flag<Target>; value?: string }>; files: string[] } {
  if (!args.some((arg) => arg.startsWith('-'))) return { flags: [], files: [...args] };
  const flags = new Map(flagsOf(command).map((flag) => [flag.name, flag]));
  const options = Object.fromEntries(
    [...flags.values()].map(({ name, short, value }) => [
      name,
      { type: value ? 'string' : 'boolean', ...(short && { short }) } as const,
    ]),
  );
  const { tokens, positionals } = parseArgs({ args: [...args], options, strict: false, tokens: true });
  function* given(): Generator<{ flag: Flag<Target>; value?: string }> {
    for (const token of tokens) {
      if (token.kind !== 'option') continue;
      const flag = flags.get(token.name);
      if (!flag) {
        const typed = token.rawName.startsWith('--') ? token.name : args[token.index].slice(1);
        throw new Failure(
          `unknown flag ${token.rawName}; did you mean ${suggestion(typed, flags)}? See ${command.name} --help`,
        );
      }
      yield { flag, value: token.value };
    }
  }
  return { flags: given(), files: positionals };
}

/** Applies each flag to `target`, in order, and returns the other arguments. */
export function parseFlags<Target>(command: Command<Target>, args: readonly string[], target: Target): string[] {
  const { flags, files } = splitArguments(command, args);
  for (const { flag, value } of flags) setFlag(flag, target, value);
  return files;
}
